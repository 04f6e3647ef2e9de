import { closest, distance } from "fastest-levenshtein";

/** A name without its letter case and separators. */
export const plain = (name: string): string =>
  name
    .slice(0, 60)
    .toLowerCase()
    .replace(/[\s_-]/g, "");

/** The name that is spelt most like `typed`, and how many letters differ. */
export function nearestName(typed: string, names: readonly string[]): { name: string; distance: number } {
  const nearest = closest(plain(typed), names.map(plain));
  return { name: names[names.map(plain).indexOf(nearest)], distance: distance(plain(typed), nearest) };
}
