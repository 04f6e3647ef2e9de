/** Tells the kernel what coming events make availability worth, for its auction. */

import type { LoadedKernel } from "./kernel.ts";

/** As in `assembly/outlook.ts`. */
export const MOST_CLASSES = 48;
export const MOST_KINDS = 256;
export const QUANTILES = 33;
const OUTLOOK = {
  classes: 0,
  lookahead: 1,
  listed: 2,
  periods: 3,
  habitWeight: 4,
  rulesWeight: 5,
  hedge: 6,
  clearing: 7,
  length: 8,
};

/** What availability earns, for classes of consumers in kinds of events. */
export interface Rents {
  /** By class: ρ after the scenario's scale, the share available when dispatched, and how far engagement renews itself. */
  rho: Float64Array;
  usualShare: Float64Array;
  echo: Float64Array;
  /** Money per kWh of availability: a row of `MOST_CLASSES` for each of `MOST_KINDS`, and then the mean row. */
  table: Float64Array;
  /** Evenly spaced quantiles of the cost up to which consumers give all they have. */
  clearings: Float64Array;
}

/** By event of a path: its kind, its rents over that kind's, and the level and persistence of its spell. */
export interface Forecast {
  kinds: Float64Array;
  scales: Float64Array;
  levels: Float64Array;
  persistences: Float64Array;
}

export interface Outlook extends Forecast {
  rents: Rents;
  classOf: Int32Array;
  lookahead: number;
  /** How many events the season has, from the path's first. */
  periods: number;
  /** How much of their worth counts: engagement's, and that of rest and of room under a cap. */
  habitWeight: number;
  rulesWeight: number;
  /** How hard to even out the use of caps. */
  hedge: number;
}

export function setOutlook(kernel: LoadedKernel, outlook: Outlook): void {
  const { instance } = kernel;
  const { rents, classOf, kinds, scales, levels, persistences } = outlook;
  const wholeNumbers = (address: WebAssembly.Global, length: number): Int32Array =>
    new Int32Array(instance.memory.buffer, address.value, length);
  wholeNumbers(instance.classOf, classOf.length + 1)
    .fill(0, -1)
    .set(classOf);
  wholeNumbers(instance.kinds, kinds.length).set(kinds);
  const copy = (address: WebAssembly.Global, values: Float64Array, room = values.length): void =>
    kernel.view(address, room).fill(0, values.length).set(values);
  // Engagement fades at ρ. Far events count for less than that, as there is still time to prepare for them, unless
  // engagement renews itself.
  const fade = rents.rho.map((rho, own) => (1 - rents.echo[own]) * Math.sqrt(rho));
  copy(instance.fade, fade, MOST_CLASSES);
  copy(instance.classRho, rents.rho, MOST_CLASSES);
  copy(instance.usualShare, rents.usualShare);
  copy(instance.rents, rents.table);
  copy(instance.clearings, rents.clearings, QUANTILES + 1);
  copy(instance.scales, scales);
  copy(instance.levels, levels);
  copy(instance.persistences, persistences);
  const terms = kernel.view(instance.outlook, OUTLOOK.length);
  terms[OUTLOOK.classes] = rents.rho.length;
  terms[OUTLOOK.listed] = kinds.length;
  for (const name of ["lookahead", "periods", "habitWeight", "rulesWeight", "hedge"] as const)
    terms[OUTLOOK[name]] = outlook[name];
}

/** Returns a function that gives, after each auction, its clearing cost and every consumer's rent. */
export function auctionResults(kernel: LoadedKernel): () => { clearing: number; rent: Float64Array } {
  const { instance } = kernel;
  const terms = kernel.view(instance.outlook, OUTLOOK.length);
  const rent = kernel.view(instance.rent, kernel.columns.cost.length);
  return () => {
    instance.noteRents();
    return { clearing: terms[OUTLOOK.clearing], rent };
  };
}
