import { existsSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../model/errors.ts";
import { WORKERS } from "../model/ranges.ts";
import { checkChoice, numberOf, pathOf, pathsOf } from "../series/options.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { warn } from "../tables/options.ts";
import { type EstimateSummary, type Estimates, fleetCsv, householdsCsv, summaryOf, worldsCsv } from "./files.ts";
import { paperLines, whyNoFleet } from "./paper/sentences.ts";
import { type EstimateOptions, readProgramme } from "./read.ts";
import { caveats, findingLines, fleetLine, placeboLine } from "./sentences.ts";
import { writeStudy } from "./study.ts";

export type { EstimateOptions, EstimateSummary };

export interface EstimatedFleet {
  /** What `FLEET.summary.json` holds. */
  summary: EstimateSummary;
  /** What was found, in sentences. */
  lines: string[];
  /** The paths written. An edited study is left as it is, and then has none here. */
  files: { fleet: string; households: string; summary: string; page: string; worlds?: string; study?: string };
}

const stemOf = (out: string): string => out.replace(/\.csv$/i, "");

/** Throws an `InputError` that says why if the readings give no fleet. */
export async function estimateFleet(paths: string | string[], options: EstimateOptions): Promise<EstimatedFleet> {
  const meters = pathsOf(paths, "METER");
  const fleet = pathOf(options?.out, "--out");
  checkChoice("--method", options.method, ["model", "paper"]);
  if (options.workers !== undefined) numberOf(options.workers, "--workers", WORKERS);
  const [households, summary, page, worlds, study] = [
    "households.csv",
    "summary.json",
    "html",
    "worlds.csv",
    "study.yaml",
  ].map((ending) => `${stemOf(fleet)}.${ending}`);
  const inputs = [...meters, options.ids, options.events, options.control];
  for (const path of [fleet, households, summary, page, worlds, study, `${stemOf(fleet)}.rejected.csv`])
    checkOutput(path, inputs);

  const estimates = await estimated(meters, options);
  const { model, paper, synthetic, rows } = estimates;
  const lines = model
    ? [fleetLine(model), ...findingLines(model), placeboLine(model), ...caveats(model)].filter(
        (line) => line !== undefined,
      )
    : paperLines(paper, rows, synthetic);
  if (model && synthetic) lines.unshift("The readings are synthetic.");
  const failure = model ? !model.fitted && lines.join("\n") : whyNoFleet(paper);
  if (failure) throw await rejection(failure, estimates, meters, fleet);

  const found = summaryOf(estimates);
  await writeAtomically(page, await pageOf(estimates, meters));
  await writeAtomically(households, householdsCsv(estimates));
  await writeAtomically(summary, `${JSON.stringify(found, null, 2)}\n`);
  if (model?.fitted) await writeAtomically(worlds, worldsCsv(model.fitted, synthetic));
  await writeAtomically(fleet, fleetCsv(estimates));
  const files = { fleet, households, summary, page, worlds: model && worlds };
  if (await writeStudy(study, { ...files, eta: found.eta ?? undefined, synthetic }))
    return { summary: found, lines, files: { ...files, study } };
  warn(options, `${study} has been edited, so it was left as it is. Check its eta, or delete it and estimate again.`);
  return { summary: found, lines, files };
}

async function estimated(paths: string[], options: EstimateOptions): Promise<Estimates> {
  const { trial, ...estimates } = await readProgramme(paths, options);
  if (!trial) return estimates;
  const { estimateInThreads } = await import("./model/threads.ts");
  const progress = options.progress?.("Fitting");
  try {
    const model = await estimateInThreads(trial, options.workers, (part) =>
      progress?.update(Math.floor(1000 * part), 1000),
    );
    progress?.update(1000, 1000);
    return { ...estimates, model };
  } finally {
    progress?.stop();
  }
}

async function pageOf(estimates: Estimates, paths: string[]): Promise<string> {
  const { estimatePage } = await import("./page/page.ts");
  return estimatePage(
    estimates,
    paths.map((path) => basename(path)),
  );
}

/** Writes what there is to see, under names that cannot be taken for the files of an earlier fleet. */
async function rejection(why: string, estimates: Estimates, paths: string[], fleet: string): Promise<InputError> {
  const table = `${stemOf(fleet)}.rejected.csv`;
  await writeAtomically(table, householdsCsv(estimates));
  if (!estimates.model)
    return new InputError(`${why} No fleet was written; each household's statistics are in ${table}.`);
  const stem = stemOf(existsSync(fleet) ? table : fleet);
  await writeAtomically(`${stem}.summary.json`, `${JSON.stringify(summaryOf(estimates), null, 2)}\n`);
  await writeAtomically(`${stem}.html`, await pageOf(estimates, paths));
  return new InputError(
    `No response is shown, so no fleet was written.\n${why}\nSee ${stem}.html, and each household in ${table}.`,
  );
}
