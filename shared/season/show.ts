import { join } from "node:path";
import { RunError } from "../model/errors.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { counted } from "../text/numbers.ts";
import { calendarCsv } from "./calendar.ts";
import { LAYOUT } from "./format.ts";
import { seasonPage } from "./page.ts";
import { readRecord } from "./record.ts";
import { openSeason } from "./season.ts";
import { type SeasonSummary, summaryOf } from "./summary.ts";

export interface ShownSeason extends SeasonSummary {
  /** The paths of what was written; `null` for what was not. */
  files: { page: string | null; calendar: string | null };
}

/** Gives the season so far, and writes its page and, if events have times, its calendar into its folder. */
export async function showSeason(folder: string, options: Pick<TableOptions, "warn"> = {}): Promise<ShownSeason> {
  const season = await openSeason(folder);
  const { events } = readRecord(season);
  const summary = await summaryOf(season, events);

  // A full disk or an archived folder is no reason to withhold the figures.
  const written = async (name: string, content: string | AsyncIterable<string>): Promise<string | null> => {
    const path = join(folder, name);
    try {
      await writeAtomically(path, content);
      return path;
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      warn(options, error.message);
      return null;
    }
  };
  const untimed = events.filter(({ dispatch }) => dispatch.time === null).length;
  if (untimed > 0 && untimed < events.length) {
    warn(
      options,
      `The calendar lacks ${counted(untimed, "event")} without a time. Repeat each one's dispatch with --time and --correct.`,
    );
  }
  const page = await written(LAYOUT.page, seasonPage(summary));
  const calendar = untimed < events.length ? await written(LAYOUT.calendar, calendarCsv(season, events)) : null;
  return { ...summary, files: { page, calendar } };
}
