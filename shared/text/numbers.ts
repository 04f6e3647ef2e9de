/** Numbers as people read them. Nothing here depends on the machine's locale. */

/** Digits in groups of three. Written out because loading `Intl` would be a large part of the command's start-up. */
export function formatCount(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 shard", "2,048 shards". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${Math.max(0.1, seconds).toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172_800) return `${(seconds / 3600).toFixed(1)} h`;
  return counted(Math.round(seconds / 86_400), "day");
}

const MINUS = "−";

const withMinus = (value: number, digits: string): string => (value < 0 ? MINUS + digits : digits);

/** At most `digits` significant digits, without trailing zeros. */
export function significant(value: number, digits = 3): string {
  return withMinus(value, String(Number(Math.abs(value).toPrecision(digits))));
}

/** Whole and grouped from 100 up, three significant digits below. */
export function amount(value: number): string {
  const size = Math.abs(value);
  return size >= 100 && size < 1e15 ? withMinus(value, formatCount(size)) : significant(value);
}

export function signed(value: number, format = amount): string {
  return (value > 0 ? "+" : "") + format(value);
}

/** Of a fraction. One decimal, or as many as it takes to tell a small value from 0. */
export function percent(fraction: number): string {
  const size = Math.abs(100 * fraction);
  return `${withMinus(fraction, size < 0.1 ? significant(size, 1) : size.toFixed(1))}%`;
}

/** Of a share of cases, in whole percent. Only none is 0% and only all is 100%. */
export function share(fraction: number): string {
  if (fraction > 0 && fraction < 0.005) return "<1%";
  if (fraction < 1 && fraction >= 0.995) return ">99%";
  return `${withMinus(fraction, String(Math.round(Math.abs(100 * fraction))))}%`;
}

const PREFIXES = [
  [1e12, "T"],
  [1e9, "B"],
  [1e6, "M"],
  [1e3, "k"],
] as const;

/** For axes and cells: 250k, 7.05M. */
export function compact(value: number, digits = 7): string {
  const rounded = Number(value.toPrecision(digits));
  const [unit, prefix] = PREFIXES.find(([size]) => Math.abs(rounded) >= size) ?? [1, ""];
  return significant(rounded / unit, digits) + prefix;
}

/** "2 to 5", or one number where both ends read the same. */
export function span(low: number, high: number, format = amount): string {
  return format(low) === format(high) ? format(low) : `${format(low)} to ${format(high)}`;
}

/** A value of α, η or the scale. Lists made by a script hold such values as 0.30000000000000004. */
export const setting = (value: number): string => significant(value, 6);

export const giniIndex = (value: number): string => value.toFixed(3);

/** For people: six digits at most, without trailing zeros. */
export function rounded(value: number, digits = 6): number {
  return Number(Math.abs(value) >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits));
}
