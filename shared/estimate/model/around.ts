import { range } from "d3-array";
import { type Home, readingAt } from "./homes.ts";
import { dayOf, type Schedule, type Trial } from "./trial.ts";

const [FIRST_HOUR, HOURS] = [-6, 24];
const KINDS = ["called", "uncalled", "quiet"] as const;

/** Mean load in an hour from the start of a day's first event, in parts of usual use. NaN where there is none. */
export type Around = { hour: number } & Record<(typeof KINDS)[number], number>;

type Sums = Record<(typeof KINDS)[number], { load: Float64Array; count: Float64Array }>;

export function noAround(): Sums {
  const [called, uncalled, quiet] = KINDS.map(() => ({
    load: new Float64Array(HOURS),
    count: new Float64Array(HOURS),
  }));
  return { called, uncalled, quiet };
}

export function addAround(sums: Sums, home: Home, { days }: Trial, { template, start }: Schedule): void {
  for (let day = 0; day < days.length; day++) {
    const isEventDay = template[day] === day;
    const kind = home.isCalled[day] ? "called" : isEventDay ? "uncalled" : "quiet";
    if (kind !== "called" && !home.isClean[day]) continue;
    if (kind === "quiet" && !home.isCalled[template[day]]) continue;
    for (let offset = 0; offset < HOURS; offset++) {
      const at = 24 * day + start[day] + FIRST_HOUR + offset;
      const load = readingAt(home, at) / home.usual;
      if (Number.isNaN(load) || days[dayOf(at)] - days[day] !== dayOf(at) - day) continue;
      sums[kind].load[offset] += Math.max(-5, Math.min(5, load));
      sums[kind].count[offset]++;
    }
  }
}

export function aroundOf(sums: Sums): Around[] {
  return range(HOURS).map((offset) => {
    const [called, uncalled, quiet] = KINDS.map((kind) => sums[kind].load[offset] / sums[kind].count[offset]);
    return { hour: FIRST_HOUR + offset, called, uncalled, quiet };
  });
}
