import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { runStudy } from "../../shared/api/run-study.ts";
import { InputError } from "../../shared/model/errors.ts";
import { chosenPlan } from "../../shared/runs/choice.ts";
import { reportRun } from "../../shared/runs/report.ts";
import { scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";
import { fingerprint, writeStudy } from "../support/study.ts";

const FORMAT_1 = join(root, "test/fixtures/runs/format-1");
const GROUPED =
  "id,cost,capacity,rho,group,season_cap\na,2,3,0.5,=x,\nb,4,2,0.7,=x,2\nc,4,5,0.9,<y>,\nd,9,4,0.3,<y>,\n";
const PLUGIN =
  'export default { name: "mine", create: () => (event, energy) => { energy[0] = Math.min(event.demand, event.available[0]); } };';

const text = (folder, name) => readFileSync(join(folder, name), "utf8");

async function run(study, plugins) {
  const out = scratch();
  await runStudy(study, { out, workers: 1, plugins });
  rmSync(join(out, "shards"), { recursive: true });
  return out;
}

function copyOfFormat1() {
  const folder = scratch();
  cpSync(FORMAT_1, folder, { recursive: true });
  return folder;
}

async function expectSamePage(folder) {
  const original = text(folder, "report.html");
  rmSync(join(folder, "report.html"));
  await reportRun(folder);
  expect(text(folder, "report.html") === original).toBe(true);
}

describe("a page that is drawn again, without shards, is the original", () => {
  it.each([
    ["a grid with the Oracle", "rhoScale: [0.5, 1]\noracle: true\noracleReplications: 1"],
    ["a penalty with the Oracle", "shortfallPenalty: 4\noracle: true"],
    ["HiGHS", "solver: highs"],
    [
      "groups, caps and worlds",
      'policies: [rotate]\nuncertain: {eta: [2, 9], costFactor: [1, 2]}\ngroupFloor: {"<y>": 0.5}',
      GROUPED,
    ],
  ])("for %s", async (_, keys, fleet) => {
    const scale = /rhoScale|uncertain/.test(keys) ? "" : "rhoScale: 1\n";
    await expectSamePage(
      await run(writeStudy({ keys: `replications: 6\nalpha: [0, 0.5, 1]\n${scale}${keys}`, fleet })),
    );
  });

  it("for a user's policy, whose stored code is not run", async () => {
    const study = writeStudy({ keys: "replications: 6\nalpha: [0, 1]\nrhoScale: 1\npolicies: [mine]" });
    const [plugin, mark] = ["mine.mjs", "ran"].map((name) => join(dirname(study), name));
    writeFileSync(plugin, PLUGIN);
    const folder = await run(study, [plugin]);
    const marking = `import { writeFileSync } from "node:fs"; writeFileSync(${JSON.stringify(mark)}, "");\n${PLUGIN}`;
    writeFileSync(join(folder, "inputs/plugin-mine.mjs"), marking);
    await expectSamePage(folder);
    expect(existsSync(mark)).toBe(false);
  });
});

describe("a run of format 1", () => {
  it("gets today's page, and nothing else in its folder changes", async () => {
    const folder = copyOfFormat1();
    await reportRun(folder);
    expect(fingerprint(folder)).toEqual({ ...fingerprint(FORMAT_1), "report.html": expect.any(String) });
    const page = text(folder, "report.html");
    expect(page).toContain("slack at α = 0.5, the best bet");
    expect(page).toContain("the Oracle gains 31.2 to 31.3");
    expect(page).toContain("in about 1 of 5 events");
    expect(page).not.toMatch(/NaN|undefined/);
  });

  it("gives the plan that the same study gives today", async () => {
    const [old, today] = [await chosenPlan(FORMAT_1), await chosenPlan(await run(join(FORMAT_1, "inputs/study.yaml")))];
    expect(old.cell).toEqual({ policy: "slack", alpha: 0.5, lambda: Number.POSITIVE_INFINITY, rhoScale: 1, eta: 6 });
    expect(old.decision.gain).toBe(today.decision.gain);
    expect({ ...old, run: today.run, decision: today.decision }).toEqual(today);
  });
});

it("a plan has the stored decision, the study's rules and what its operator assumes", async () => {
  const keys =
    "replications: 6\nalpha: 0.5\nseasonCap: 3\nlookahead: 2\nuncertain: {rhoScale: [0, 1], fatigue: [0, 0.4]}";
  const folder = await run(writeStudy({ keys }));
  const plan = await chosenPlan(folder);
  expect(plan.decision).toEqual(JSON.parse(text(folder, "decision.json")));
  expect(plan).toMatchObject({ cell: { rhoScale: 0.5 }, rules: { seasonCap: 3, fatigue: 0.2 }, lookahead: 2 });
});

it.each([
  ["an unfinished run", /has no summary\.csv/, (path) => rmSync(path)],
  [
    "a table that lost a row",
    /summary\.csv .* was edited/,
    (path, lines) => writeFileSync(path, lines.slice(0, -1).join("\n")),
  ],
  [
    "a table that was sorted",
    /summary\.csv .* was edited/,
    (path, [head, ...rows]) => writeFileSync(path, [head, ...rows.sort()].join("\n")),
  ],
  ["a page that would replace a table", /End its name in \.html/, () => {}, "summary.csv"],
])("refuses %s, and writes nothing", async (_, message, change, out) => {
  const folder = copyOfFormat1();
  change(join(folder, "summary.csv"), text(folder, "summary.csv").trim().split("\n"));
  const before = fingerprint(folder);
  const error = await reportRun(folder, { out: out && join(folder, out) }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(fingerprint(folder)).toEqual(before);
});
