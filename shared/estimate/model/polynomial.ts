/** The polynomial through values on a grid. The last axis varies fastest. */

import { range } from "d3-array";

/** Chebyshev's nodes, through which a polynomial does not swing. One node lies at the start. */
export function nodesOver([from, to]: number[], count: number): number[] {
  if (count === 1) return [from];
  return range(count).map((at) => from + ((to - from) * (1 - Math.cos((Math.PI * at) / (count - 1)))) / 2);
}

function lagrange(nodes: number[], place: number): number[] {
  return nodes.map((node) => {
    let weight = 1;
    for (const other of nodes) if (other !== node) weight *= (place - other) / (node - other);
    return weight;
  });
}

/** Its values on another grid, worked out one axis at a time. */
export function valuesOn(values: Float64Array, axes: number[][], places: number[][]): Float64Array {
  let current = values;
  for (const [axis, nodes] of axes.entries()) {
    const rest = current.length / nodes.length;
    const count = places[axis].length;
    const next = new Float64Array(rest * count);
    for (let place = 0; place < count; place++) {
      const weights = lagrange(nodes, places[axis][place]);
      for (let node = 0; node < nodes.length; node++)
        for (let at = 0; at < rest; at++) next[at * count + place] += weights[node] * current[node * rest + at];
    }
    current = next;
  }
  return current;
}

export function valueAt(values: Float64Array, axes: number[][], place: number[]): number {
  return valuesOn(
    values,
    axes,
    place.map((value) => [value]),
  )[0];
}

function placeOf(index: number, axes: number[][]): number[] {
  let stride = axes.reduce((size, nodes) => size * nodes.length, 1);
  return axes.map((nodes) => {
    stride /= nodes.length;
    return nodes[Math.floor(index / stride) % nodes.length];
  });
}

function bestIndex(values: Float64Array): number {
  let best = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[best]) best = at;
  return best;
}

/** Where it is highest within the grid, by a search in all directions from the best node. */
export function highest(values: Float64Array, axes: number[][]): number[] {
  let place = placeOf(bestIndex(values), axes);
  let height = values[bestIndex(values)];
  for (let stride = 1 / 16; stride > 1 / 300; ) {
    const around = axes.map((nodes, axis) => {
      const [from, to] = [nodes[0], nodes[nodes.length - 1]];
      const moves = nodes.length === 1 ? [0] : [0, -stride, stride];
      return moves.map((move) => Math.max(from, Math.min(to, place[axis] + move * (to - from))));
    });
    const heights = valuesOn(values, axes, around);
    const best = bestIndex(heights);
    if (heights[best] < height + 0.005) stride /= 2;
    [place, height] = [placeOf(best, around), heights[best]];
  }
  return place;
}
