import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { InputError, RunError, readRun, runStudy } from "../../shared/index.ts";
import { readPlugin } from "../../shared/study/plugins.ts";
import { plan } from "../../shared/sweep/plan.ts";
import { prepareRun } from "../../shared/sweep/prepare.ts";
import { simulate } from "../../shared/sweep/simulate.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { fingerprint, memoryStore, rowsOf, writeStudy } from "../support/study.ts";

const KEYS = "policies: [mine]\nalpha: [0, 1]\nrhoScale: 1\nreplications: 4";
const moduleThat = (decides, before = "") =>
  `${before}\nexport default { name: "mine", create: ({ alpha }) => (event, energy) => { ${decides} } };\n`;
const cheapestGives = (part) => `energy[0] = ${part} * Math.min(event.demand, event.available[0]);`;
const MINE = moduleThat(cheapestGives("(1 + alpha) / 2"));

function written(source, files = {}, keys = KEYS) {
  const study = writeStudy({ keys, files: { "mine.mjs": source, ...files } });
  return { study, plugins: [join(dirname(study), "mine.mjs")] };
}
const prepared = ({ study, plugins }) => prepareRun(study, { plugins });

describe("a plug-in's module", () => {
  it("runs at every α, 0 included, and is kept with the inputs, which never load it by themselves", async () => {
    const { study, plugins } = written(MINE);
    const out = scratch();
    expect(await fairvpp(["run", study, "--plugin", plugins[0], "--out", out, "--workers", "2"])).toMatchObject({
      code: 0,
    });
    const [greedy, half, whole] = rowsOf((await readRun(out)).summary);
    expect(half.gain_mean).toBeCloseTo(half.profit_mean - greedy.profit_mean, 9);
    expect(half.gain_mean).toBeLessThan(whole.gain_mean);
    expect(whole.gain_mean).toBeLessThan(0);

    const [kept, keptStudy] = [join(out, "inputs/plugin-mine.mjs"), join(out, "inputs/study.yaml")];
    expect(readFileSync(kept, "utf8")).toBe(MINE);
    await expect(runStudy(keptStudy, { out })).rejects.toThrow("give its module with --plugin FILE");
    const before = fingerprint(out);
    const { folder } = await runStudy(keptStudy, { out: scratch(), plugins: [kept], workers: 1 });
    for (const file of ["summary.csv", "trajectories.parquet"]) expect(fingerprint(folder)[file]).toBe(before[file]);
  });

  it("is in the run's id with every file that it imports", async () => {
    const source = moduleThat(cheapestGives("part"), 'import "node:os"; import { part } from "./part.js";');
    const withPart = (part) =>
      written(source, { "part.js": 'export { part } from "./deep.mjs";', "deep.mjs": `export const part = ${part};` });
    const [one, same, other] = await Promise.all([0.5, 0.5, 0.25].map((part) => prepared(withPart(part))));
    expect(same.manifest.id).toBe(one.manifest.id);
    expect(other.manifest.id).not.toBe(one.manifest.id);
    const energy = [0];
    other.study.plugins[0].plugin.create({})({ demand: 8, available: [9] }, energy);
    expect(energy).toEqual([2]);
  });

  it("must be given to a worker, with the content that was planned", async () => {
    const store = memoryStore();
    const { missing } = await plan(store, (await prepared(written(MINE))).study);
    const edited = await readPlugin(written(`${MINE}// edited`).plugins[0]);
    await expect(simulate(store, missing.at(-1))).rejects.toThrow(/needs the plug-in "mine".*it is not here/);
    await expect(simulate(store, missing.at(-1), [edited])).rejects.toThrow("the one here has other code");
  });

  it("that the study does not name is left out, with a warning", async () => {
    const said = vi.spyOn(console, "error").mockImplementation(() => undefined);
    const { study, plugins } = written(MINE, {}, "");
    expect((await prepareRun(study, { plugins })).manifest).toEqual((await prepareRun(study)).manifest);
    expect(said.mock.calls.join()).toContain('"mine" is not run');
    said.mockRestore();
  });

  it.each([
    ["export default {", /mine\.mjs cannot be loaded: Unexpected end/],
    ['module.exports = { name: "mine" };', /mine\.mjs cannot be loaded: .*is an ES module/s],
    ["export const name = 1;", /mine\.mjs is not a policy/],
    ['import "lodash";', /mine\.mjs imports lodash, whose code cannot be kept/],
    ['await import("./" + "x.mjs");', /whose code cannot be kept/],
    ['import "./none.mjs";', /none\.mjs: no such file/],
    ['import "./mine.mjs";', /imports go in a circle/],
  ])("that is %s is refused", async (source, message) => {
    const error = await prepared(written(source)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it("that breaches a limit in a worker exits 2, naming the policy, the event and the consumer", async () => {
    const { study, plugins } = written(moduleThat("if (event.index === 3) energy[2] = 99;"));
    const out = scratch();
    const { code, stderr } = await fairvpp(["run", study, "--plugin", plugins[0], "--out", out, "--workers", "1"]);
    expect(code).toBe(2);
    expect(stderr).toMatch(/\nerror: The policy "mine" .* in event 3, gave consumer "c" 99 kWh\..*\n$/);
    expect(existsSync(join(out, "summary.csv"))).toBe(false);
  });

  it("that ends its thread is a crash, not a hang", async () => {
    const { study, plugins } = written(moduleThat("process.exit(0);"));
    await expect(runStudy(study, { plugins, out: scratch(), workers: 1 })).rejects.toThrow(RunError);
  });
});

describe("a policy given as an object", () => {
  const giving = (part) => ({
    name: "mine",
    create:
      ({ alpha }) =>
      (event, energy) => {
        energy[0] = part(alpha) * Math.min(event.demand, event.available[0]);
      },
  });
  const profits = async ({ folder }) => rowsOf((await readRun(folder)).summary).map((row) => row.profit_mean);

  it("is another run when it has captured other values", async () => {
    const idOf = async (part) =>
      (await prepareRun(writeStudy({ keys: KEYS }), { plugins: [giving(() => part)] })).manifest.id;
    expect(await idOf(0.5)).toBe(await idOf(0.5));
    expect(await idOf(0.5)).not.toBe(await idOf(0.6));
  });

  it("never gets the shards of one that differed unseen", async () => {
    const [study, out] = [writeStudy({ keys: KEYS }), scratch()];
    const first = await runStudy(study, { out, plugins: [giving(() => 0.5)] });
    expect((await profits(first))[1]).toBeGreaterThan(0);
    const second = await runStudy(study, { out, plugins: [giving((alpha) => (alpha > 0 ? 0.5 : 0))] });
    expect(second.id).toBe(first.id);
    expect((await profits(second))[1]).toBe(0);
  });

  it("is checked like a module", async () => {
    const running = runStudy(writeStudy({ keys: KEYS }), { out: scratch(), plugins: [giving(() => Number.NaN)] });
    await expect(running).rejects.toThrow('gave consumer "a" NaN kWh');
  });
});
