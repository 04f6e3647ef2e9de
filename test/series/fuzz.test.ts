import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, it } from "vitest";
import { InputError } from "../../shared/model/errors.ts";
import { exported, metered } from "../support/layouts.ts";
import { root } from "../support/needs.ts";

/** For a longer search, set these two variables. */
const RUNS = {
  seed: Number(process.env.FAIRVPP_SEED ?? 11),
  numRuns: Number(process.env.FAIRVPP_RUNS ?? 200),
  endOnFailure: true,
};
const HOSTILE = [
  ...["", "\n", ",", ";", '"', "<", "\0", "-1", "0", "24", "25", "101", "1e308", "9".repeat(30), "02X", "24:00", "NaN"],
  ...["1970-01-01", "2099-12-31 23:59", "2024-03-31 02:30", "2024-10-27T02:00-14:00", "PT0M", "PT99999999999H"],
  ...["__proto__", "constructor", "300", "200", "400", "H", "I", "kWh", "kvarh", "Export", "date", "hour", "price"],
];

/** The cases' own files, cut to their first lines so that every part of them is likely to be hit. */
function samples(command) {
  const cases = join(root, "test/fixtures/layouts", command);
  return readdirSync(cases, { recursive: true })
    .filter((path) => /\..+$/.test(path) && !/(case\.json|expected\.csv|\/load\.csv|home-b.*)$/.test(path))
    .map((path) => readFileSync(join(cases, path), "latin1").split("\n"))
    .map((lines) => [...lines.slice(0, 28), ...lines.slice(28).slice(-3)].join("\n"));
}

const edits = fc.array(
  fc.tuple(fc.constantFrom("cell", "every", "cut", "drop", "double"), fc.nat(), fc.constantFrom(...HOSTILE)),
  { minLength: 1, maxLength: 4 },
);

function edited(sample, changes) {
  return changes.reduce((text, [kind, place, word]) => {
    if (kind === "cut") return text.slice(0, place % (text.length + 1));
    const parts = text.split(kind === "cell" || kind === "every" ? /([,;\n<>"]+)/ : /(\n)/);
    const at = 2 * (place % Math.ceil(parts.length / 2));
    if (kind === "every") return parts.map((part) => (part === parts[at] ? word : part)).join("");
    return parts.with(at, { cell: word, drop: "", double: `${parts[at]}\n${parts[at]}` }[kind]).join("");
  }, sample);
}

/** A result has only numbers in it. */
async function expectResultOrRefusal(reading) {
  const outcome = await reading.catch((error) => error);
  if (outcome instanceof Error && !(outcome instanceof InputError)) throw outcome;
  expect(
    outcome instanceof InputError ? [] : (outcome.hours ?? outcome).filter((line) => /Infinity|undefined/.test(line)),
  ).toEqual([]);
}

const options = fc.record(
  {
    timeZone: fc.constantFrom("Europe/Madrid", "America/Chicago"),
    stamp: fc.constantFrom("start", "end"),
    dateOrder: fc.constant("mdy"),
    cumulative: fc.boolean(),
  },
  { requiredKeys: [] },
);

it("a damaged market export gives a result or an InputError", async () => {
  const zones = fc.constantFrom(undefined, "NSW1", "HB_NORTH", "MINN.HUB", ".H.INTERNAL_HUB", "español");
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples("market")), edits, options, zones, (sample, changes, given, zone) =>
      expectResultOrRefusal(
        exported("price", Buffer.from(edited(sample, changes), "latin1"), { timeZone: "Europe/Rome", zone, ...given }),
      ),
    ),
    RUNS,
  );
});

it("so does a damaged meter file", async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples("meter")), edits, options, (sample, changes, given) =>
      expectResultOrRefusal(metered({ "a.csv": Buffer.from(edited(sample, changes), "latin1") }, given)),
    ),
    RUNS,
  );
});

it("and a zip archive with any bytes changed", async () => {
  const archive = zipSync(
    { "a.csv": Buffer.from("time,kwh\n2024-01-15 01:00,1\n".repeat(2)) },
    { mtime: "2024-01-15" },
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(archive.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 }),
      (changes) =>
        expectResultOrRefusal(
          metered({ "a.zip": changes.reduce((bytes, [at, byte]) => bytes.with(at, byte), archive) }),
        ),
    ),
    { ...RUNS, numRuns: RUNS.numRuns / 2 },
  );
});
