import { Info, type Zone } from "luxon";
import { InputError } from "../model/errors.ts";
import { quoted } from "../tables/cells.ts";
import { wordsOf } from "../tables/columns.ts";
import { DAY, HOUR, MINUTE } from "./times.ts";

/** A time zone. Times are milliseconds since 1970; a wall time is a clock's reading, counted as though it were UTC. */
export interface Clock {
  name: string;
  wallOf(instant: number): number;
  /** None in the hour that spring skips, two in the hour that autumn repeats. */
  instantsOf(wall: number): number[];
}

/** Each region's zone, its winter offset in hours, and the abbreviations of its winter and summer time. */
const REGIONS = [
  { zone: "Europe/Brussels", hours: 1, winter: ["CET", "MEZ"], summer: ["CEST", "MESZ"] },
  { zone: "Europe/Helsinki", hours: 2, winter: ["EET"], summer: ["EEST"] },
  { zone: "Europe/Lisbon", hours: 0, winter: ["WET"], summer: ["WEST"] },
  { zone: "Europe/London", hours: 0, winter: [], summer: ["BST"] },
  { zone: "America/New_York", hours: -5, winter: ["EST"], summer: ["EDT"] },
  { zone: "America/Los_Angeles", hours: -8, winter: ["PST"], summer: ["PDT"] },
];

/** Abbreviations that name a zone but no offset. CST and MST are left out, as each is several zones. */
const OTHER_ZONES: Record<string, string> = {
  EPT: "America/New_York",
  CPT: "America/Chicago",
  CDT: "America/Chicago",
  MPT: "America/Denver",
  MDT: "America/Denver",
  PPT: "America/Los_Angeles",
  AEDT: "Australia/Sydney",
  AEST: "UTC+10",
  JST: "Asia/Tokyo",
};

/** Zones on whose clocks most homes with summer time live. */
export const USUAL_ZONES = [
  "Europe/Brussels",
  "America/New_York",
  "Europe/London",
  "Europe/Helsinki",
  "Australia/Sydney",
  "Pacific/Auckland",
];

/** The offset from UTC that an abbreviation after a time stands for. */
export function offsetOfTag(tag: string): number | undefined {
  if (tag === "UTC" || tag === "GMT") return 0;
  const [, sign, hours, minutes] = /^(?:UTC|GMT)?([-+])(\d\d):?(\d\d)$/.exec(tag) ?? [];
  if (sign) return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
  const region = REGIONS.find(({ winter, summer }) => [...winter, ...summer].includes(tag));
  return region && (region.hours + Number(region.summer.includes(tag))) * HOUR;
}

/** The zone that a header names. ENTSO-E's older exports say `CET` for a clock that has summer time too. */
export function zoneNamedIn(header: string): string | undefined {
  const text = header.normalize("NFKC");
  const place = /\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)\/\w+/i.exec(text)?.[0];
  if (place && Info.isValidIANAZone(place)) return place;
  const words = wordsOf(text)
    .toUpperCase()
    .split(/[^A-Z]+/);
  const region = REGIONS.find(({ winter, summer }) => [...winter, ...summer].some((tag) => words.includes(tag)));
  // American operators that write EST or PST alone mean it all the year round.
  if (region && region.hours < 0 && !words.includes(region.summer[0])) return `UTC${region.hours}`;
  if (region) return region.zone;
  if (!words.includes("UTC") && !words.includes("GMT"))
    return Object.entries(OTHER_ZONES).find(([tag]) => words.includes(tag))?.[1];
  const [, hours = "", minutes] = /(?:UTC|GMT) ?([-+]\d\d?)(?::?(\d\d))?(?!\d)/i.exec(text) ?? [];
  return `UTC${hours}${minutes ? `:${minutes}` : ""}`;
}

const clocks = new Map<string, Clock>();

export function clockOf(name: string): Clock {
  if (!clocks.has(name)) clocks.set(name, newClock(name));
  return clocks.get(name) as Clock;
}

function newClock(name: string): Clock {
  const zone: Zone = Info.normalizeZone(
    name.includes("/") && Info.isValidIANAZone(name) ? name : (zoneNamedIn(name) ?? name),
  );
  if (!zone.isValid || zone.type === "system") {
    throw new InputError(`Unknown time zone ${quoted(name)}. Name one such as Europe/Oslo, America/New_York or UTC+1.`);
  }
  // A Finnish export in CET/CEST should not be said to be in Brussels.
  const region = REGIONS.find((candidate) => candidate.zone === zone.name);
  // Looking an offset up is slow, and on most days it does not change.
  const atMidnight = new Map<number, number>();
  const offsetOnDay = (day: number): number => {
    if (!atMidnight.has(day)) atMidnight.set(day, zone.offset(day * DAY) * 60_000);
    return atMidnight.get(day) as number;
  };
  const wallOf = (instant: number): number => {
    const day = Math.floor(instant / DAY);
    return instant + (offsetOnDay(day) === offsetOnDay(day + 1) ? offsetOnDay(day) : zone.offset(instant) * 60_000);
  };
  return {
    name: region && region.hours > 0 ? `${region.winter[0]}/${region.summer[0]}` : zone.name,
    wallOf,
    instantsOf(wall: number): number[] {
      const day = Math.floor(wall / DAY);
      const [before, after] = [offsetOnDay(day - 1), offsetOnDay(day + 2)];
      if (before === after) return [wall - before];
      return [before, after].map((offset) => wall - offset).filter((instant) => wallOf(instant) === wall);
    },
  };
}

/** The small hours of a Sunday when some country's clocks go back: April in the south, October or November in the north. */
export function mayBeRepeated(wall: number): boolean {
  return isSundayNightIn([3, 9, 10], wall);
}

/** The same, for going back or forward. */
export function mayBeClockChange(wall: number): boolean {
  return isSundayNightIn([2, 3, 8, 9, 10], wall);
}

function isSundayNightIn(months: number[], wall: number): boolean {
  const time = new Date(wall);
  return time.getUTCDay() === 0 && time.getUTCHours() <= 3 && months.includes(time.getUTCMonth());
}
