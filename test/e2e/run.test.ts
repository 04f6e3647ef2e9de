import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import parquetjs from "@dsnp/parquetjs";
import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, it, vi } from "vitest";
import { showOutcome } from "../../cli/common/outcome.ts";
import { describeRun } from "../../cli/common/prepare-run.ts";
import { InputError, readRun, runStudy } from "../../shared/index.ts";
import { prepareRun } from "../../shared/sweep/prepare.ts";
import { bin, fairvpp, scratch, start } from "../support/command.ts";
import { root } from "../support/needs.ts";
import { readCsv } from "../support/norway.ts";
import { fingerprint, SMALL_FLEET, writeStudy } from "../support/study.ts";

const BRIEF = "replications: 3\nalpha: 0.5\nrhoScale: 1";

async function run(...args) {
  const out = join(scratch(), "out");
  const result = await fairvpp(["run", ...args, "--out", out, "--workers", "1"]);
  expect(result.code, result.stderr).toBe(0);
  return { out, ...result, summary: readFileSync(join(out, "summary.csv"), "utf8") };
}

/** The same through the library, which spares a process. */
async function runHere(study, set = [], options = {}) {
  const { folder: out } = await runStudy(study, { out: join(scratch(), "out"), workers: 1, set, ...options });
  return { out, summary: readFileSync(join(out, "summary.csv"), "utf8") };
}

describe("fairvpp run", () => {
  it("writes the same bytes with 1, 2 and 5 workers", async () => {
    const set = [
      "replications=12",
      "alpha=0.8",
      "policies=slack,rotate,invest",
      "uncertain={eta: [2, 12], costFactor: [0.5, 2]}",
    ];
    const prints = [];
    for (const workers of [1, 2, 5]) prints.push(fingerprint((await runHere(undefined, set, { workers })).out));
    expect(Object.keys(prints[0]).filter((name) => name.startsWith("shards")).length).toBeGreaterThan(2);
    expect(prints[1]).toEqual(prints[0]);
    expect(prints[2]).toEqual(prints[0]);
  });

  it("writes the same summary for any order of the fleet's rows, with many equal costs", async () => {
    const [header, ...rows] = readFileSync(join(root, "data/fleet.csv"), "utf8")
      .replace(/^([^,]+,\d+)\.\d+/gm, "$1")
      .trim()
      .split("\n");
    const market = readFileSync(join(root, "data/market.csv"), "utf8");
    const summaryOf = async (order) =>
      (await runHere(writeStudy({ keys: BRIEF, fleet: [header, ...order].join("\n"), market }))).summary;
    expect(await summaryOf(rows.map((_, index) => rows[(index * 100) % rows.length]))).toBe(await summaryOf(rows));
  });

  it("gives DuckDB's percentiles, means and intervals over trajectories.parquet, which parquetjs reads too", async () => {
    const { out } = await runHere(undefined, [
      "replications=23",
      "alpha=0,0.3,1",
      "eta=3,6",
      "periods=60",
      "rhoScale=1",
      "policies=strict,slack",
    ]);
    const file = join(out, "trajectories.parquet");
    const measures = [
      "profit",
      "gain",
      "energy",
      "curtailment",
      "reallocation",
      "gini",
      "realised_alpha",
      "fairness_cost",
      "shortfall",
      "payments",
      "share_gini",
      "least_served",
    ];
    const bands = measures.flatMap((name) => [
      `avg(${name}) AS ${name}_mean`,
      ...[10, 50, 90].map((level) => `quantile_cont(${name}, ${level / 100}::DOUBLE) AS ${name}_p${level}`),
    ]);
    // Student's t at 97.5% with 22 degrees of freedom.
    const margin = "2.0738730679040147 * stddev_samp(gain) / sqrt(count(*))";
    const connection = await (await DuckDBInstance.create()).connect();
    const reader = await connection.runAndReadAll(
      `SELECT policy, alpha, rho_scale, eta, ${bands}, avg((gain > 0)::INT) AS win_rate,
         avg(gain) - ${margin} AS gain_ci_low, avg(gain) + ${margin} AS gain_ci_high FROM read_parquet($1) GROUP BY ALL`,
      [file],
    );
    const summary = readCsv(join(out, "summary.csv"));
    expect([summary.length, reader.getRowObjectsJS().length]).toEqual([14, 14]);
    for (const { policy, ...theirs } of reader.getRowObjectsJS()) {
      const ours = summary.find(
        (row) => row.policy === policy && ["alpha", "rho_scale", "eta"].every((key) => row[key] === theirs[key]),
      );
      for (const [name, value] of Object.entries(theirs)) {
        expect(Math.abs(ours[name] - value), name).toBeLessThanOrEqual(
          1e-12 * Math.max(Math.abs(value), name.startsWith("gain") ? 1e4 : 1),
        );
      }
    }

    const parquet = await parquetjs.ParquetReader.openFile(file);
    const rows = [];
    for await (const row of parquet) rows.push(row);
    await parquet.close();
    expect(rows).toEqual((await readRun(out)).trajectories.toArray().map((row) => row.toJSON()));
    expect(rows).toHaveLength(23 * 14);
  });

  it.each([
    [
      "one consumer, one event, one replication",
      { keys: "replications: 1", fleet: "id,cost,capacity,rho\na,1,1,1", market: "price,demand\n5,0.5" },
    ],
    ["no demand", { market: "price,demand\n5,0\n9,0" }],
    ["prices below every cost", { market: "price,demand\n-5,3\n1,20" }],
    ["a flat tariff", { fleet: "id,cost,capacity,rho\na,4,1,1\nb,4,1000,0.5\nc,4,2,0.2" }],
    [
      "groups that are paid nothing",
      { fleet: "id,cost,capacity,rho,group\na,0,1,1,x\nb,0,2,0.5,y", keys: "groupFloor: {x: 0.5}" },
    ],
    ["greedy alone", { keys: "policies: []\nfocusAlpha: 0" }],
    ["shocks that empty the fleet", { keys: "shockSd: 1\nlambda: 0" }],
  ])("writes no NaN for %s", async (_, study) => {
    const { out } = await runHere(writeStudy(study), ["oracle=true", "rhoScale=0,1", "alpha=0,0.5,1"]);
    const printed = vi.spyOn(console, "log").mockImplementation(() => undefined);
    await showOutcome(out);
    const stdout = printed.mock.calls.join("\n");
    printed.mockRestore();
    const texts = readdirSync(out).filter((name) => /\.(csv|json|html)$/.test(name));
    for (const text of [stdout, ...texts.map((name) => readFileSync(join(out, name), "utf8"))]) {
      expect(text.match(/.{0,40}\b(NaN|Infinity|undefined)\b.{0,40}/)?.[0]).toBeUndefined();
    }
    const { trajectories, periods, consumers } = await readRun(out);
    const values = [trajectories, periods, consumers].flatMap((table) =>
      table.toArray().flatMap((row) => row.toArray()),
    );
    expect(values.filter((value) => typeof value === "number" && !Number.isFinite(value))).toEqual([]);
  });

  it("without --out names the folder for the study and its hash, with results on stdout and plain progress on stderr", async () => {
    const cwd = scratch();
    const { stdout, stderr } = await fairvpp(["run", writeStudy({ keys: BRIEF })], { cwd });
    const [folder] = readdirSync(cwd);
    expect(folder).toBe(`mine-${JSON.parse(readFileSync(join(cwd, folder, "run.json"), "utf8")).id}`);
    expect(stdout).toContain(`Results are in ${folder}`);
    expect(stderr).toMatch(/^Simulating 100%$/m);
    expect(stdout + stderr).not.toMatch(/\r|synthetic/i);
  });

  it("finishes although nobody reads its progress", async () => {
    const { child, done } = start(process.execPath, [
      bin,
      "run",
      writeStudy({ keys: BRIEF }),
      "--out",
      scratch(),
      "--workers",
      "1",
    ]);
    child.stderr.destroy();
    expect(await done).toMatchObject({ code: 0, stdout: expect.stringContaining("Results are in") });
  });

  it("can be repeated from the copied inputs alone, still labelled as synthetic", async () => {
    const first = await runHere(undefined, [
      "replications=2",
      "rhoScale=1",
      "alpha=0.5",
      "periods=30",
      "priceScale=0.7",
      "lambda=50",
      'currency="kr": #',
    ]);
    const again = await run(join(first.out, "inputs/study.yaml"));
    expect(again.summary).toBe(first.summary);
    expect((await readRun(again.out)).id).toBe((await readRun(first.out)).id);
    expect(again.stdout).toMatch(/synthetic/i);
  });

  it("with --dry-run gives the size and the likely time, and writes nothing", async () => {
    const cwd = scratch();
    const { code, stdout } = await fairvpp(["run", "--dry-run", "--workers", "1"], { cwd });
    expect(code).toBe(0);
    expect(stdout).toMatch(/\n100 replications × \d+ cells = [\d,]+00 trajectories of 225 events/);
    expect(stdout).toMatch(/Likely time: about [\d.]+ s with 1 worker\n/);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it.each([
    ["an unknown key", { keys: "alpah: 1" }, /study\.yaml, line 3: .*"alpha"/],
    ["α outside [0, 1]", { keys: "alpha: 1.1" }, /study\.yaml, line 3: alpha/],
    ["a missing column", { fleet: "id,cost,rho\na,1,1" }, /fleet\.csv.*capacity/],
    ["a non-number", { market: "price,demand\n5,1\nhigh,2" }, /market\.csv.*3.*"high"/],
    ["a negative capacity", { fleet: `${SMALL_FLEET}e,1,-2,0.5` }, /fleet\.csv.*6.*capacity/],
    ["a repeated id", { fleet: `${SMALL_FLEET}b,1,2,0.5` }, /fleet\.csv.*6.*"b" is also in row 3/],
    ["an empty table", { market: "price,demand\n" }, /market\.csv/],
    [
      "too many consumers",
      { fleet: `id,cost,capacity,rho\n${"a,1,1,1\n".repeat(1_000_001)}` },
      /fleet\.csv.*1,000,000/,
    ],
    ["too many periods", { market: `price,demand\n${"5,1\n".repeat(100_001)}` }, /market\.csv.*100,000/],
    ["too many trajectories", { keys: "replications: 60000" }, /5,000,000/],
  ])("refuses %s, in one line and before any work", async (_, study, message) => {
    const out = join(scratch(), "out");
    const error = await runStudy(writeStudy(study), { out }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain("\n");
    expect(existsSync(out)).toBe(false);
  });

  it("exits 2 on a refusal, and prints nothing else", async () => {
    const { code, stdout, stderr } = await fairvpp(["run", writeStudy({ keys: "alpah: 1" })], { cwd: scratch() });
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toMatch(/^error: .*"alpha".*\n$/);
  });

  it.each([[["run", "--workers", "0"]], [["run", "--nonsense"]], [["run", "no-such.yaml"]], [["walk"]], [[]]])(
    "exits 2 on the usage %j",
    async (args) => {
      expect((await fairvpp(args, { cwd: scratch() })).code).toBe(2);
    },
  );
});

describe("a folder in use", () => {
  it("is refused if it holds a different run; --overwrite removes only what fairvpp wrote", async () => {
    const { out } = await runHere(undefined, [
      "replications=2",
      "alpha=0.5",
      "oracle=true",
      "rhoScale=0",
      "periods=20",
    ]);
    const mine = ["notes.txt", "shards/99999.parquet.bak", "inputs/more.csv"];
    for (const name of mine) writeFileSync(join(out, name), "mine");
    const before = fingerprint(out);
    const other = ["run", writeStudy({ keys: BRIEF }), "--out", out, "--workers", "1"];

    const refused = await fairvpp(other);
    expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining("--overwrite")]);
    expect(fingerprint(out)).toEqual(before);

    expect((await fairvpp([...other, "--overwrite"])).code).toBe(0);
    const fresh = fingerprint((await runHere(other[1])).out);
    expect(fingerprint(out)).toEqual({ ...fresh, ...Object.fromEntries(mine.map((name) => [name, before[name]])) });
  });

  it.each(["summary.csv", "run.json", "report.html", "decision.json"])(
    "keeps a %s that is someone else's, even with --overwrite",
    async (name) => {
      const out = scratch();
      writeFileSync(join(out, name), '{"mine": true}');
      await expect(runStudy(writeStudy(), { out, overwrite: true })).rejects.toThrow(`${name} is in the way`);
      expect(readdirSync(out)).toEqual([name]);
    },
  );

  it("keeps an oracle.csv that the run there did not write", async () => {
    const { out } = await runHere(writeStudy(), ["rhoScale=1"]);
    writeFileSync(join(out, "oracle.csv"), "mine");
    const replace = (...set) => runHere(writeStudy({ keys: "seed: 2\nrhoScale: 1" }), set, { out, overwrite: true });
    await replace();
    await expect(replace("oracle=true")).rejects.toThrow("oracle.csv is in the way");
    expect(readFileSync(join(out, "oracle.csv"), "utf8")).toBe("mine");
  });

  it("may be the study's own", async () => {
    const study = writeStudy();
    const before = fingerprint(dirname(study));
    await runHere(study, ["rhoScale=1"], { out: dirname(study) });
    expect(fingerprint(dirname(study))).toMatchObject(before);
  });
});

describe("fairvpp init", () => {
  it("writes a copy of the example that is the same run, and never replaces a file", async () => {
    const folder = join(scratch(), "new study");
    expect((await fairvpp(["init", folder])).code).toBe(0);
    const described = async (study) => describeRun(await prepareRun(study)).split("\n")[0];
    expect(await described(join(folder, "study.yaml"))).toBe(await described());
    expect(await described()).toContain("257 consumers (fleet.csv, synthetic)");

    writeFileSync(join(folder, "fleet.csv"), "mine");
    expect((await fairvpp(["init", folder])).code).toBe(2);
    expect(readFileSync(join(folder, "fleet.csv"), "utf8")).toBe("mine");
  });
});
