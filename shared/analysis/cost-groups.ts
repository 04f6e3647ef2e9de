import { range } from "d3-array";

/** Values in merit order, cut into tenths, or into single consumers if there are fewer than ten. */
export function byCostGroup(values: Float64Array): Float64Array[] {
  const groups = Math.min(10, values.length);
  const edge = (group: number): number => Math.ceil((group * values.length) / groups);
  return range(groups).map((group) => values.subarray(edge(group), edge(group + 1)));
}
