import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { InputError } from "../../shared/model/errors.ts";
import { exampleStudyFile } from "../../shared/stores/package-files.ts";
import { loadStudy } from "../../shared/study/load.ts";
import { parseAssignments, readStudyFile } from "../../shared/study/study-file.ts";
import { writeStudy } from "../support/study.ts";

const read = (keys, ...assignments) => readStudyFile(writeStudy({ keys }), parseAssignments(assignments));

async function refusal(reading) {
  const error = await reading.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe("a study file", () => {
  it("has the documented defaults, and paths relative to itself", async () => {
    const path = writeStudy();
    expect(await readStudyFile(path)).toEqual({
      fleet: join(dirname(path), "fleet.csv"),
      market: join(dirname(path), "market.csv"),
      priceColumn: "price",
      demandColumn: "demand",
      priceScale: 1,
      demandScale: 1,
      replications: 100,
      seed: 1,
      resample: "bootstrap",
      blockLength: 15,
      policies: ["strict", "slack"],
      alpha: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1],
      rhoScale: [0.1, 0.4, 0.7, 1],
      eta: [6],
      lambda: Infinity,
      shockSd: 0.0005,
      focusAlpha: 0.8,
      solver: "exact",
      oracle: false,
      oracleReplications: 0,
    });
  });

  it("that is the example with every key uncommented means the same", async () => {
    const path = writeStudy();
    writeFileSync(path, readFileSync(exampleStudyFile(), "utf8").replace(/^# (\w+: )/gm, "$1"));
    const { fleet, market, ...example } = await readStudyFile(exampleStudyFile());
    expect(await readStudyFile(path)).toMatchObject({ ...example, periods: 225 });
  });

  it.each([
    ["alpha: 0.5", { alpha: [0.5] }],
    ["alpha: [1, 0.2, 0.2]", { alpha: [0.2, 1] }],
    ["policies: [slack, greedy]", { policies: ["slack"] }],
    ["policies: strict", { policies: ["strict"] }],
    ["policies: [mine, rotate, strict, also, mine]", { policies: ["strict", "rotate", "also", "mine"] }],
    ["rhoScale: 0", { rhoScale: [0] }],
    ['uncertain:\n  eta: ["2", 12]', { uncertain: { eta: [2, 12] } }],
    ["lambda: .inf", { lambda: Infinity }],
    ["lambda: Infinity", { lambda: Infinity }],
    ['priceScale: "0.5"\nalpha: ["0.2", 1]', { priceScale: 0.5, alpha: [0.2, 1] }],
    ["oracle: yes\nsheet: 2021", { oracle: true, sheet: "2021" }],
    ["lambda: 0", { lambda: 0 }],
    ["replications: 1e3", { replications: 1000 }],
    ["oracleReplications: 2", { oracle: true }],
  ])("reads %s", async (keys, expected) => {
    expect(await read(keys)).toMatchObject(expected);
  });

  it.each([
    ["JSON", () => '{\n\t"fleet": "fleet.csv",\n\t"market": "market.csv",\n\t"currency": "kr ø"\n}'],
    ["UTF-8 with a mark", (text) => `\ufeff${text}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
    ["returns alone", (text) => text.replaceAll("\n", "\r")],
    ["no-break spaces", (text) => text.replaceAll(": ", ":\u00a0")],
    ["a pasted code block", (text) => `\`\`\`yaml\n${text}\`\`\`\n`],
    ["Windows paths", (text) => text.replace("fleet.csv", ".\\fleet.csv")],
  ])("saved as %s means the same", async (_, save) => {
    const path = writeStudy({ keys: "currency: kr ø" });
    const clean = await readStudyFile(path);
    writeFileSync(path, save(readFileSync(path, "utf8")));
    expect(await readStudyFile(path)).toEqual(clean);
  });

  it.each([
    ["replicatons: 5", 'line 3: unknown key "replicatons". Did you mean "replications"?'],
    ["rho_scale: 1", 'Did you mean "rhoScale"?'],
    ["maxEvents: 60", 'Did you mean "seasonCap"?'],
    ["max_hours: 60", 'Did you mean "seasonCap"?'],
    ["penalty: 25", 'Did you mean "shortfallPenalty"?'],
    ["horizon: 15", 'Did you mean "lookahead"?'],
    ["priceFactor: 2", 'Did you mean "uncertain"?'],
    ["plugins: [mine.mjs]", "A study never loads code"],
    ["fatigue: 40", "fatigue is 40. It must be a number from 0 to 1"],
    ["groupFloor: {low: 35}", "as in {low-income: 0.35}"],
    ["uncertain: {eta: 6}", "as in {eta: [2, 12]"],
    ["uncertain: {}", "as in {eta: [2, 12]"],
    ["uncertain: {rho_scale: [0, 1]}", 'line 3: uncertain has no parameter "rho_scale". Did you mean "rhoScale"?'],
    ["uncertain: {eta: [0, 6]}", "the range of eta is [0, 6]"],
    ["uncertain: {fatigue: [0.4, 0.1]}", "Give the lower end first"],
    ["uncertain: {eta: [2, 6]}\nrhoScale: [0.4, 1]", "line 4: rhoScale has 2 values, but an uncertain study has one"],
    ["constructor: 1", 'unknown key "constructor"'],
    ["alpha: [0.5, 1.5]", "line 3: alpha holds 1.5. It must be a number from 0 to 1"],
    ["alpha: -0.1", "alpha is -0.1"],
    ["alpha: []", "alpha is []"],
    ["alpha: .nan", "alpha is NaN"],
    ["shockSd: 0,5", "Write decimals with a point."],
    ["eta: [6,5, 7,5]", "line 3: eta mixes"],
    ["replications: 2.5", "It must be a whole number from 1 to 5,000,000"],
    ["periods: 100001", "from 1 to 100,000"],
    ["resample: jackknife", "one of bootstrap, permutation, block, chronological"],
    ["seed: 1\nseed: 2", "line 4: Map keys must be unique"],
    ["alpha: [0.5", "A study is YAML"],
    ["replications: 2\noracleReplications: 3", "more than the 2 replications"],
    ["oracle: false\noracleReplications: 3", "Set oracle: true"],
  ])("with %j is refused", async (keys, message) => {
    expect(await refusal(read(keys))).toContain(message);
  });

  it.each(["", "just words", "- a\n- list", "market: m.csv"])("that is only %j is refused by name", async (text) => {
    const path = writeStudy();
    writeFileSync(path, text);
    expect(await refusal(readStudyFile(path))).toContain(path);
  });

  it.each([
    ["replications: 54348", "5,000,016 trajectories"],
    ["replications: 100001\nworlds: w.csv", "100,001 worlds"],
    ["policies: [slakc]", 'Did you mean "slack"?'],
    [`eta: [${Array.from({ length: 51 }, (_, i) => i + 1)}]`, "204 scenarios"],
  ])("past a limit or with an unknown policy is refused before its tables are opened: %#", async (keys, message) => {
    const neverRead = () => Promise.reject(new Error("read"));
    expect(await refusal(loadStudy(await read(keys), neverRead))).toContain(message);
  });

  it("with an Oracle too large for a worker is refused", async () => {
    const study = await readStudyFile(exampleStudyFile(), { oracle: true, periods: 20_000 });
    expect(await refusal(loadStudy(study))).toContain(
      "5,140,000 consumers × periods for the Oracle; the limit is 5,000,000",
    );
  });
});

describe("--set", () => {
  it("overrides the file, with lists in either spelling, and keeps text as text", async () => {
    const study = await read(
      "seed: 5",
      "seed=7",
      "alpha=0.2,0.5",
      "eta=[3, 6]",
      "currency=#1: [kr]",
      "priceColumn=2021",
      "fleet=here.csv",
    );
    expect(study).toMatchObject({
      seed: 7,
      alpha: [0.2, 0.5],
      eta: [3, 6],
      currency: "#1: [kr]",
      priceColumn: "2021",
      fleet: "here.csv",
    });
  });

  it("is named in its own errors", async () => {
    expect(await refusal(read("", "alpha=2"))).toMatch(/^--set alpha: alpha holds 2\./);
    expect(await refusal(read("", "fleet=https://example.org/fleet.csv"))).toMatch(
      /^--set fleet: fleet is an address\./,
    );
    expect(() => parseAssignments(["alpha"])).toThrow("write KEY=VALUE");
    expect(() => parseAssignments(["alpha=[1"])).toThrow("cannot read the value");
  });
});
