import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runStudy } from "../../shared/api/run-study.ts";
import { chosenPlan } from "../../shared/runs/choice.ts";
import { scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";
import { byId, energies, operator, refusal, started, THREE } from "./operator.ts";

it("starts the same season again without a change, and refuses another in its folder", async () => {
  const season = operator();
  const first = await season.start({ alpha: 0.5 });
  await season.dispatch("one");
  const before = season.record();
  expect(await season.start({ set: ["alpha=0.5"] })).toEqual({ ...first, repeated: true });
  expect(await refusal(season.start({ alpha: 0.6 }))).toContain("those are fixed");
  expect(await refusal(season.start({ alpha: 0.5 }, THREE.replace("c,3", "c,4")))).toContain("those are fixed");
  expect(season.record()).toEqual(before);
});

it("goes on from a fleet's states, and names the columns that it does not use", async () => {
  const season = await started({}, "id,cost,capacity,rho,state,available\na,2,10,0.5,0.25,3\nb,1,10,0.5,,\n");
  expect(byId((await season.summary()).consumers, "state")).toEqual({ a: 0.25, b: 1 });
  expect(season.warnings).toEqual([expect.stringContaining('"available" went unused')]);
});

it("takes everything from a run's decision, and lets flags override it", async () => {
  const from = join(root, "test/fixtures/runs/format-1");
  const { run, cell, periods, fleet } = await chosenPlan(from);
  const [season, changed] = [operator(), operator()];
  expect(await season.start({ fleet: undefined, from })).toMatchObject({
    run,
    settings: { ...cell, lambda: null, periods },
  });
  expect(Object.keys(energies(await season.dispatch("one")))).toEqual(fleet.id);
  const { settings } = await changed.start({
    fleet: undefined,
    from,
    policy: "invest",
    alpha: 0.3,
    set: ["seasonCap=2"],
  });
  expect(settings).toMatchObject({ policy: "invest", alpha: 0.3, seasonCap: 2, eta: cell.eta });
  expect((await changed.dispatch("one", { price: 50, demand: 2 })).requested).toBeGreaterThan(0);
});

it("takes the level that meets a run's group floor, with the run's rules, and says what the run advised", async () => {
  const season = operator();
  const market = season.write("price,demand\n9,5\n8,6\n");
  const keys = {
    policies: "slack",
    alpha: [0.1, 1],
    rhoScale: 0.5,
    eta: 9,
    replications: 20,
    seasonCap: 7,
    fatigue: 0.1,
  };
  const study = { fleet: season.write(THREE), market, ...keys, groupFloor: { flats: 0.3 } };
  const { folder: from } = await runStudy(study, { out: scratch(), workers: 1 });
  const { settings } = await season.start({ fleet: undefined, from });
  expect(settings).toMatchObject({ policy: "slack", alpha: 1, rhoScale: 0.5, eta: 9, seasonCap: 7, fatigue: 0.1 });
  expect(season.warnings).toEqual([expect.stringMatching(/Stay with greedy.*keeps to the floor/)]);
  expect((await season.summary()).groups).toHaveLength(2);
});

it("says when invest lacks the notice or outlasts the length that it was planned with", async () => {
  const season = operator();
  await season.start({ policy: "invest", market: season.write("price,demand\n5,20\n9,35\n"), set: ["lookahead=1"] });
  for (const event of ["one", "two", "three"]) await season.dispatch(event, { demand: 5 });
  expect(season.warnings.filter((warning) => warning.includes("planned"))).toEqual([
    expect.stringContaining("1 event of notice"),
    expect.stringContaining("planned for 2 events"),
  ]);
});

it.each([
  [{ fleet: undefined }, "either --from RUN or --fleet"],
  [{ from: "run" }, "either --from RUN or --fleet"],
  [{ policy: "invest" }, "--market"],
  [{ policy: "mine" }, 'cannot run the policy "mine"'],
  [{ alpha: 2 }, "from 0 to 1"],
  [{ set: ["alpha=0,5"] }, "from 0 to 1"],
  [{ set: ["eta=3,6"] }, "a season has one value"],
  [{ set: ["holdout=10"] }, "from 0 to 0.9"],
  [{ set: ["replications=9"] }, 'no key "replications"'],
  [{ eta: 3, set: ["eta=4"] }, "Give it once"],
])("refuses %j, and makes no folder", async (options, message) => {
  const season = operator();
  expect(await refusal(season.start(options))).toContain(message);
  expect(existsSync(season.folder)).toBe(false);
});

it("refuses a folder that holds other files", async () => {
  const season = operator();
  mkdirSync(season.folder);
  writeFileSync(join(season.folder, "events.csv"), "mine");
  expect(await refusal(season.start())).toContain("holds other files");
});

describe("a holdout", () => {
  const fleet = `id,cost,capacity,rho\n${Array.from({ length: 25 }, (_, row) => `h${row},${1 + row / 10},1,0.01\n`).join("")}`;

  async function leftOut(set, events) {
    const season = await started({ policy: "strict", alpha: 1, set: ["holdout=0.3", ...set] }, fleet);
    const lists = [];
    for (let event = 0; event < events; event++) lists.push(await season.dispatch(event, { demand: 10 }));
    return lists.map(({ dispatch, heldOut, requested }) => {
      const ids = dispatch.filter(({ energy }) => energy === 0).map(({ id }) => id);
      // Equal shares for all would mean none for anybody, if the policy saw those held out.
      expect([ids.length, requested]).toEqual([heldOut, expect.closeTo(10, 9)]);
      return ids;
    });
  }

  it("leaves out its part of the fleet, other consumers each time, as the seed decides", async () => {
    const events = await leftOut([], 30);
    expect(new Set(events.map(({ length }) => length))).toEqual(new Set([7, 8]));
    expect(new Set(events.map(String)).size).toBe(30);
    expect(new Set(events.flat()).size).toBe(25);
    expect(await leftOut(["seed=1"], 2)).toEqual(events.slice(0, 2));
    expect(await leftOut(["seed=2"], 2)).not.toEqual(events.slice(0, 2));
  });
});
