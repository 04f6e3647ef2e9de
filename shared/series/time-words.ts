/** What headers and cells say about time. */

import { type Cell, textOf } from "../tables/cells.ts";
import { wordsOf } from "../tables/columns.ts";
import type { Marks } from "./options.ts";
import { parseStamp, type Stamp } from "./times.ts";

export const TIME_NAME =
  /time|date|mtu|period|hour|interval|utc|zeit|datum|dato|fecha|hora|\b(from|start|end|tid|ts|data|ora|year|month|day)\b/i;
/** Times of something else than the reading. */
export const SIDE_TIME = /update|creat|publi|changed|modif|issued|revis/i;
export const QUANTITY = /price|load|demand|consum|watt|(?<![a-z])[kmg]?wh?(?![a-z])/i;
const END =
  /\b(end(ing|e|s)?|until|to|bis|he|fin|fine|hasta|til|tot|slutt?|eind)\b|\b(interval|period|hour|time)end|\bend(time|date)|\beind(tijd|datum)|(intervall?|perioden?|zeit)ende\b|\b(endzeit|slutt?tid)/;
const START =
  /\b(start(ing)?|begin(ning|n)?|from|von|hb|d[eé]but|inicio|inizio|desde|fra|van)\b|\b(interval|period|hour|time)(start|begin)|\bstart(time|date)/;
export const HOUR_NAME =
  /\b(\w*hours?|hour\w+|hr|he|hb|time|uhrzeit|stunde|tid|timme|tunti|klokkeslett|heure|h?ora|uur|godzina|hodina)\b/;
export const PERIOD_NAME = /period|interval|slot|quarter|block|\b(sp|tp|ptu|isp|hh|qh)\b|時刻|コマ/;

export function marksIn(name: string): Marks | undefined {
  const words = wordsOf(name);
  return START.test(words) ? "start" : END.test(words) ? "end" : undefined;
}

/** Without the `*`, `X`, `A` or `B` that tells the passes of a repeated hour apart, as in `02X` and `2B:00`. */
export function withoutRepeatMark(text: string): string {
  return text.replace(/(?<=\d) ?[*xab](?=$|:\d\d)/i, "");
}

export function isSecondPass(text: string): boolean {
  return /\d ?[*xb]($|:\d\d)/i.test(text);
}

/** A time of day, or the first of a span of two. A workbook stores one as that time on its day zero. */
export function clockIn(cell: Cell): Stamp | undefined {
  const text = withoutRepeatMark(textOf(cell))
    .replace(/^1899-12-31T00:00:00$/, "24:00")
    .replace(/^1899-12-3[01]T/, "");
  if (!/^\d\d?(:\d\d| ?[ap]m)/i.test(text)) return undefined;
  return parseStamp(`1970-01-01 ${text.replace(/^(\d\d?:\d\d(?: ?[ap]m)?) ?[-–] ?\d\d?:\d\d.*$/i, "$1")}`, "dmy");
}

/** A period's number, or the first of a span of hours such as `0 - 1`. */
export function periodIn(cell: Cell): number {
  return Number(/^(?:HE? ?)?(\d{1,3})(?::00|[.,]0|\s?[-–]\s?\d\d?)?$/i.exec(withoutRepeatMark(textOf(cell)))?.[1]);
}

/** The length of periods of which a day, of 23 to 25 hours, has this many. */
export function minutesOfPeriods(count: number): number | undefined {
  return [60, 30, 15, 10, 5].find((minutes) => [23, 24, 25].includes((count * minutes) / 60));
}

export function isHourName(name: string): boolean {
  return HOUR_NAME.test(wordsOf(name)) && !/half|quarter/i.test(name);
}

/** 0030 as 00:30. */
export function withColon(cell: Cell): string {
  return textOf(cell).replace(/^(\d\d)(\d\d)$/, "$1:$2");
}
