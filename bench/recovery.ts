/**
 * `npx tsx bench/recovery.ts [TABLE]...` prints the tables of docs/estimation.md: `simulated`, `real`, `swiss`,
 * `london` and `power`, or all. All but the first need the real readings in `../shared/panels`.
 */

import { join } from "node:path";
import { extent, median, range } from "d3-array";
import { powerTable } from "./recovery-power.ts";
import { paperRecovery, type Recovery, type Score, scores } from "./recovery-scores.ts";
import {
  type Design,
  EVENING,
  PANELS,
  PEAKS,
  type Readings,
  realReadings,
  simulatedReadings,
} from "./recovery-trials.ts";

/** No choice in the estimator was made on draws from this seed. */
const SEED = "table";

const panel = (name: keyof typeof PANELS): Readings =>
  realReadings(join(import.meta.dirname, "../../shared/panels", PANELS[name]));
const print = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
const count = (values: (boolean | undefined)[]): string =>
  `${values.filter(Boolean).length} of ${values.filter((value) => value !== undefined).length}`;
const shown = (all: Score[], name: keyof Score["findings"]): string =>
  count(all.map(({ findings }) => findings[name] === "shown"));

/** The median, and the range of the draws. */
function spread(values: (number | undefined)[], digits = 2): string {
  const [middle, least, most] = [median(values), ...extent(values, (value) => value)].map((value) =>
    value?.toFixed(digits),
  );
  return middle === undefined ? "none" : `${middle} (${least} to ${most})`;
}

function header(...cells: string[]): void {
  console.log();
  print(...cells);
  print(...cells.map(() => "---"));
}

async function simulated(): Promise<void> {
  header("trial", "method", "cost / truth", "capacity / truth", "ρ's correlation", "η");
  const readingsOf = (seed: string): Readings => simulatedReadings(100, 120, 0.15, seed);
  for (const priceEvery of ["hour", "day"] as const) {
    for (const eta of [3, 6]) {
      const [design, name] = [{ ...PEAKS, priceEvery, eta }, `${SEED}/simulated/${priceEvery}/${eta}`];
      const row = (label: string, method: string, all: Recovery[]): void =>
        print(
          label,
          method,
          ...(["cost", "capacity", "rho", "eta"] as const).map((key) =>
            spread(
              all.map((one) => one[key]),
              key === "eta" ? 1 : 2,
            ),
          ),
        );
      const all = await scores(5, readingsOf, design, name);
      row(`price by ${priceEvery}, η = ${eta}`, `model, habit shown in ${shown(all, "habit")}`, all);
      row(
        "",
        "paper",
        range(5).map((draw) => paperRecovery(readingsOf(`${name}/${draw}`), design, `${name}/${draw}`)),
      );
    }
  }
}

async function real(): Promise<void> {
  const swiss = panel("swiss");
  const columns: Score[][] = [];
  for (const fatigue of [0, 0.4])
    columns.push(await scores(40, () => swiss, { ...EVENING, eta: 4, fatigue }, `${SEED}/${fatigue}`));
  header("", "no fatigue", "fatigue of 0.4");
  for (const name of ["response", "habit", "fatigue"] as const)
    print(`${name} shown`, ...columns.map((all) => shown(all, name)));
  for (const [name, label] of [
    ["totalCapacity", "total capacity / truth"],
    ["eta", "η"],
    ["fatigue", "fatigue"],
    ["rho", "ρ's correlation"],
  ] as const)
    print(label, ...columns.map((all) => spread(all.map((one) => one[name]))));
  for (const [name, label] of [
    ["eta", "η"],
    ["meanRho", "mean ρ"],
    ["capacity", "total capacity"],
    ["fatigue", "fatigue"],
  ] as const)
    print(`95% interval holds the true ${label}`, ...columns.map((all) => count(all.map(({ holds }) => holds[name]))));
}

const NOTHING: [label: string, changes: Partial<Design>][] = [
  ["no response", { response: 0 }],
  ["no response, everyone called", { response: 0, called: 1 }],
  ["no response, everyone called, prices all day", { response: 0, called: 1, hours: range(24), priceEvery: "hour" }],
  ["a response without habit", {}],
  ["the same, everyone called, prices by day", { called: 1, priceEvery: "day" }],
];

async function nothing(name: keyof typeof PANELS, events: number): Promise<void> {
  header(`${name} readings`, "response shown", "habit shown", "fatigue shown");
  const readings = panel(name);
  for (const [label, changes] of NOTHING) {
    const all = await scores(40, () => readings, { ...EVENING, events, ...changes }, `${SEED}/${name}/${label}`);
    print(label, shown(all, "response"), shown(all, "habit"), shown(all, "fatigue"));
  }
}

const TABLES: Record<string, () => unknown> = {
  simulated,
  real,
  swiss: () => nothing("swiss", 16),
  london: () => nothing("london", 40),
  power: () => console.log(powerTable(panel("swiss"), SEED)),
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES)) await TABLES[name]();
