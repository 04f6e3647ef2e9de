import { basename } from "node:path";
import type { MeterOptions } from "../meter/columns.ts";
import { type Meter, readMeter } from "../meter/read.ts";
import { readIds } from "../meter/selection.ts";
import { InputError } from "../model/errors.ts";
import { isWeekend } from "../series/times.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { readInputFile } from "../tables/input-file.ts";
import { warn } from "../tables/options.ts";
import { diskSource } from "../tables/source.ts";
import { counted, formatCount } from "../text/numbers.ts";
import { fleetCsv, householdsCsv, summaryJson } from "./files.ts";
import { CAUTION, etaFinding, imputedFinding } from "./page/findings.ts";
import { estimateFleet, type FleetEstimate } from "./paper/fleet.ts";
import { dropCounts, OUTCOMES, type Outcome } from "./paper/household.ts";

interface EstimateFlags extends Omit<MeterOptions, "ids"> {
  out: string;
  holidays?: number[];
  ids?: string;
  progress?: { update(done: number, total: number): void; stop(): void };
}

const REMEDIES: Partial<Record<Outcome, string>> = {
  no_events: "Check --price-column: it must hold the incentive in event hours.",
  no_baseline: "Outside events the price must be empty or NA, not 0 or a tariff.",
  few_events: "Use a longer record.",
};

export async function estimate(paths: string[], flags: EstimateFlags): Promise<void> {
  const stem = flags.out.replace(/\.csv$/i, "");
  const out = { households: `${stem}.households.csv`, summary: `${stem}.summary.json`, page: `${stem}.html` };
  for (const path of [flags.out, ...Object.values(out)]) checkOutput(path, [...paths, flags.ids]);

  const { panel, rows, synthetic, columns } = await read(paths, flags);
  for (const taken of columns) console.error(`Took ${taken}.`);
  const holidays = new Set(flags.holidays);
  const result = estimateFleet(panel, (day) => isWeekend(day) || holidays.has(day));
  if (result.incompleteHours > 0) {
    warn(
      flags,
      `Left out ${counted(result.incompleteHours, "household-hour")} with only some of their finer readings.`,
    );
  }
  const failure = whyNoFleet(result, rows);
  if (failure) {
    // Under a name of its own, so that it is never taken for the table of an earlier fleet.
    const path = `${stem}.rejected.csv`;
    checkOutput(path, [...paths, flags.ids]);
    await writeAtomically(path, householdsCsv(result, synthetic));
    throw new InputError(`${failure} No fleet was written; each household's statistics are in ${path}.`);
  }

  const { estimatePage } = await import("./page/page.ts");
  const page = estimatePage(
    result,
    paths.map((path) => basename(path)),
    synthetic,
  );
  await writeAtomically(out.households, householdsCsv(result, synthetic));
  await writeAtomically(out.summary, summaryJson(result, synthetic));
  await writeAtomically(out.page, page);
  await writeAtomically(flags.out, fleetCsv(result, synthetic));

  const label = synthetic ? " of synthetic data" : "";
  const lines = [
    `Kept ${formatCount(result.kept.length)} of ${counted(result.households.length, "household")}, from ${counted(rows, "row")}${label}.`,
    ...dropCounts(result.households).map(
      ({ outcome, count }) => `  ${formatCount(count)} dropped: ${OUTCOMES[outcome]}`,
    ),
    imputedFinding(result),
    etaFinding(result),
    CAUTION,
    `Wrote ${flags.out}, and beside it ${Object.values(out)
      .map((path) => basename(path))
      .join(", ")}.`,
  ];
  console.log(lines.filter(Boolean).join("\n"));
}

async function read(paths: string[], flags: EstimateFlags): Promise<Meter> {
  // Warnings wait for the end, since they would break into the bar.
  const warnings: string[] = [];
  const options = { ...flags, ids: undefined, setIn: "command" as const, warn: (text: string) => warnings.push(text) };
  const listed =
    flags.ids === undefined ? undefined : await readIds(await readInputFile(flags.ids), flags.where ?? [], options);
  const sources = await Promise.all(paths.map(diskSource));
  try {
    return await readMeter(
      sources,
      { ...options, ids: listed?.ids, appliedToIds: listed?.applied },
      flags.progress?.update,
    );
  } finally {
    flags.progress?.stop();
    for (const text of warnings) warn(flags, text);
  }
}

function whyNoFleet({ households, kept }: FleetEstimate, rows: number): string | undefined {
  if (rows === households.length)
    return "Every row has an id of its own. Name the household's column with --id-column.";
  if (kept.length > 0) {
    if (kept[0].rho !== undefined) return undefined;
    return "ρ cannot be estimated: no kept household has a slope β in [0, 1) from one event hour to the next. Use more households.";
  }
  const counts = dropCounts(households);
  const reasons = counts.map(({ outcome, count }) => `${formatCount(count)}: ${OUTCOMES[outcome]}`).join("; ");
  return `No household can be kept (${reasons}). ${REMEDIES[counts[0].outcome] ?? "Use more households or more events, and check that consumption is per reading, not a running total."}`;
}
