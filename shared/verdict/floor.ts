import { greatest, min, range } from "d3-array";
import { ROUNDING } from "../model/rounding.ts";
import { type Field, leastRegret, nameOf, pooledGain } from "./field.ts";
import type { Floor } from "./format.ts";
import type { CellResult } from "./results.ts";

/** A group's part of a candidate's payments, in the scenario where that is least. */
const partOf = (cells: CellResult[], name: string): number =>
  min(cells, ({ groups }) => groups.find(({ group }) => group === name)?.payments ?? 0) as number;

/** What `groupFloor` asks: the best candidate that gives each named group its part in every scenario of the field. */
export function floorOf(field: Field, wanted: Record<string, number> | undefined): Floor | null {
  const names = Object.keys(wanted ?? {});
  if (!wanted || names.length === 0) return null;
  const margins = field.map((cells) => min(names, (name) => partOf(cells, name) - wanted[name]) as number);
  const meeting = range(field.length).filter((candidate) => margins[candidate] >= -ROUNDING);
  const met = meeting.length > 0;
  const nearest = greatest(range(field.length), (candidate: number) => margins[candidate]) as number;
  const cells = field[met ? leastRegret(field, undefined, meeting) : nearest];
  const shares = Object.fromEntries(names.map((name) => [name, partOf(cells, name)]));
  const gain = pooledGain(cells);
  return {
    wanted,
    met,
    level: { ...nameOf(cells), gain, shares },
    cost: Math.max(0, pooledGain(field[leastRegret(field)]) - gain),
  };
}
