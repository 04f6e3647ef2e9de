import { InputError } from "../model/errors.ts";
import { inMeritOrder } from "../model/merit-order.ts";
import { between, checked, LOOKAHEAD } from "../model/ranges.ts";
import type { Fleet, Rules } from "../model/types.ts";
import { type OracleSolution, type OracleOptions as OracleStop, solveOracle as solve } from "../oracle/solve.ts";
import { type Policy, policyNamed } from "../policies/list.ts";
import { checkedPlugin, type Plugin, PolicyBreach } from "../policies/plugin.ts";
import type { Consumer, ConsumerEnergy, MarketEvent, PolicyOptions, ScenarioOptions } from "../simulate/arguments.ts";
import {
  checkedRules,
  consumersOf,
  eventOf,
  fleetOf,
  marketOf,
  scenarioOf,
  strategyOf,
} from "../simulate/arguments.ts";
import { dispatchEvent, type EventDispatch } from "../simulate/event.ts";
import { type Programme, withSimulator } from "../simulate/simulator.ts";
import type { Trajectory } from "../simulate/trajectory.ts";
import { checkOracleSize } from "../study/limits.ts";

export interface DispatchOptions extends MarketEvent, PolicyOptions {
  /** `available` is the kWh that a consumer can give in this event. Default: its capacity. */
  fleet: readonly (Omit<Consumer, "rho" | "seasonCap"> & { available?: number })[];
}

export interface DispatchResult extends Omit<EventDispatch, "energy"> {
  /** In the fleet's order. */
  dispatch: ConsumerEnergy[];
}

/** Dispatches one event. */
export function dispatch(options: DispatchOptions): DispatchResult {
  const fleet = consumersOf(options.fleet);
  const available = Float64Array.from(options.fleet, ({ available, capacity }, index) =>
    checked(`fleet[${index}].available`, available ?? capacity, between(0, capacity)),
  );
  const strategy = strategyOf(options);
  if (policyNamed(strategy.policy).needs) {
    throw new InputError(
      `${strategy.policy} decides by earlier events, which one event lacks. Use simulate, or startSeason.`,
    );
  }
  const { energy, ...totals } = dispatchEvent({ ...fleet, available }, eventOf(options), strategy);
  return { ...totals, dispatch: fleet.id.map((id, index) => ({ id, energy: energy[index] })) };
}

/** Where each of the caller's consumers stands in merit order. */
function ranksOf(given: readonly Consumer[], sorted: Fleet): number[] {
  const ranks = new Map(sorted.id.map((id, rank) => [id, rank]));
  return given.map(({ id }) => ranks.get(id) as number);
}

export interface SimulateOptions extends PolicyOptions<Policy | (string & {})>, ScenarioOptions, Rules {
  fleet: readonly Consumer[];
  /** In the order in which they happen. `shock` is added to every consumer's state for that event alone. Default: 0. */
  events: readonly (MarketEvent & { shock?: number })[];
  /** How many coming events the policy knows. Default: 0. */
  lookahead?: number;
  /** What `invest` learns from, as an unordered set. Default: `events`. */
  record?: readonly MarketEvent[];
  /** Policies of your own, which `policy` may then name. */
  plugins?: readonly Plugin[];
}

export interface SimulateResult extends Omit<Trajectory, "consumerEnergy"> {
  /** Each consumer's total, in the fleet's order. */
  consumers: ConsumerEnergy[];
  /** The fleet's totals, event by event. */
  events: { availability: number; energy: number; profit: number }[];
}

/** Takes a fleet through a series of events under one policy, from full engagement. */
export function simulate(options: SimulateOptions): SimulateResult {
  const fleet = inMeritOrder(fleetOf(options.fleet));
  const market = marketOf(options.events);
  const shock = Float64Array.from(options.events, (event, index) =>
    checked(`events[${index}].shock`, event.shock ?? 0, between(-1, 1)),
  );
  const plugins = (options.plugins ?? []).map((plugin, index) => checkedPlugin(plugin, `plugins[${index}]`));
  const cell = {
    ...strategyOf(
      options,
      plugins.map(({ name }) => name),
    ),
    ...scenarioOf(options),
  };
  const programme: Programme = {
    ...checkedRules(options),
    fleet,
    record: options.record ? marketOf(options.record, "record") : market,
    lookahead: checked("lookahead", options.lookahead ?? 0, LOOKAHEAD),
    plugins,
  };
  const events: SimulateResult["events"] = [];
  const { consumerEnergy, ...measures } = withSimulator(programme, ({ run }) => {
    try {
      return run({ ...market, shock }, cell, {
        onTotals: (_, { availability, energy, profit }) => events.push({ availability, energy, profit }),
      });
    } catch (error) {
      throw error instanceof PolicyBreach ? error.naming(fleet.id) : error;
    }
  });
  const consumers = ranksOf(options.fleet, fleet).map((rank) => ({ id: fleet.id[rank], energy: consumerEnergy[rank] }));
  return { ...measures, consumers, events };
}

export interface OracleOptions extends ScenarioOptions, OracleStop {
  fleet: readonly Consumer[];
  events: readonly MarketEvent[];
}

export interface OracleResult extends Omit<OracleSolution, "plan"> {
  /** A feasible dispatch in kWh: `plan[event][consumer]`, in the fleet's order. */
  plan: number[][];
}

/** Brackets the most profit that could be earned knowing the events and the dynamics in advance. */
export function solveOracle(options: OracleOptions): OracleResult {
  const fleet = inMeritOrder(fleetOf(options.fleet));
  const market = marketOf(options.events);
  if (fleet.seasonCap)
    throw new InputError("The Oracle does not cover a season cap. Leave seasonCap out of the fleet.");
  checkOracleSize(fleet.id.length, market.price.length);
  const { plan, ...bracket } = solve(fleet, market, scenarioOf(options), options);
  const ranks = ranksOf(options.fleet, fleet);
  return { ...bracket, plan: options.events.map((_, event) => ranks.map((rank) => plan[event * ranks.length + rank])) };
}
