import { expect, it } from "vitest";
import { syntheticFleet, syntheticMarket } from "../../data/synthetic.ts";
import { inMeritOrder } from "../../shared/model/merit-order.ts";
import { POLICY_NAMES } from "../../shared/policies/list.ts";
import { withSimulator } from "../../shared/simulate/simulator.ts";
import { toCsv } from "../../shared/tables/write-csv.ts";
import { byId, energies, operator } from "./operator.ts";

const EVENTS = 5;
const FLEET = syntheticFleet(12);
const WHOLE = syntheticMarket();
// Some events are scarce and some are not, and in one the price is below several costs.
const MARKET = {
  price: WHOLE.price.slice(0, EVENTS).with(2, 6),
  demand: Float64Array.of(20, 45, 30, 12, 58),
};
const OWN_CAPS = FLEET.cost.map((_, row) => (row % 3 === 0 ? 1.5 : Number.NaN));

const RULES = {
  "no rule": {},
  "a cap": { seasonCap: 2 },
  "a penalty": { shortfallPenalty: 10 },
  "fatigue and no habit": { fatigue: 0.4, fatigueRate: 0.3, rhoScale: 0 },
  "all rules, own caps and notice": {
    seasonCap: 2.5,
    shortfallPenalty: 3,
    fatigue: 0.2,
    lambda: 40,
    lookahead: 2,
    ownCaps: true,
  },
};

const marketCsv = (from) =>
  toCsv(["price", "demand"], Array.from(MARKET.price, (price, event) => [price, MARKET.demand[event]]).slice(from));

it.each(POLICY_NAMES.flatMap((policy) => Object.keys(RULES).map((rule) => [policy, rule])))(
  "a season of %s with %s in which everyone delivers is the simulator's trajectory",
  async (policy, rule) => {
    const { ownCaps, ...keys } = { rhoScale: 0.8, ...RULES[rule] };
    const fleet = inMeritOrder({ ...FLEET, ...(ownCaps && { seasonCap: OWN_CAPS }) });
    const cell = { lambda: Number.POSITIVE_INFINITY, ...keys, policy, alpha: policy === "greedy" ? 0 : 0.5, eta: 3 };
    const lists = [];
    const { trajectory, state, served } = withSimulator({ ...keys, fleet, record: MARKET }, ({ run, columns }) => {
      const named = (values) => Object.fromEntries(fleet.id.map((id, rank) => [id, values[rank]]));
      const onEvent = () => lists.push(named(columns.share.map((share, rank) => share * fleet.capacity[rank])));
      return { trajectory: run(MARKET, cell, { onEvent }), state: named(columns.state), served: named(columns.served) };
    });

    const season = operator();
    const rows = FLEET.id.map((id, row) => [
      id,
      FLEET.cost[row],
      FLEET.capacity[row],
      FLEET.rho[row],
      (ownCaps && OWN_CAPS[row]) || null,
    ]);
    const set = Object.entries(keys).map((pair) => pair.join("="));
    await season.start(
      { policy, alpha: 0.5, eta: 3, market: season.write(marketCsv(0)), set },
      toCsv(["id", "cost", "capacity", "rho", "season_cap"], rows),
    );
    for (const [event, price] of MARKET.price.entries()) {
      // All the rest is offered, and the season must look no further than its lookahead.
      const ahead = keys.lookahead && event + 1 < EVENTS ? season.write(marketCsv(event + 1)) : undefined;
      const list = await season.dispatch(event, { price, demand: MARKET.demand[event], ahead });
      expect(energies(list)).toEqual(lists[event]);
      if (event === 2) await season.settle(event - 1, lists[event - 1]);
    }

    const summary = await season.summary();
    expect(byId(summary.consumers, "state")).toEqual(state);
    expect(byId(summary.consumers, "served")).toEqual(served);
    expect(summary.delivered).toBeCloseTo(trajectory.energy, 9);
    for (const name of ["profit", "payments", "shortfall", "gini", "shareGini", "leastServed"]) {
      expect(summary[name], name).toBeCloseTo(trajectory[name], 9);
    }
  },
);
