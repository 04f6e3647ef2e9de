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
  clearing: 6,
  length: 7,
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
}

export function setOutlook(kernel: LoadedKernel, outlook: Outlook): void {
  const { instance } = kernel;
  const { rents, classOf, kinds, scales, levels, persistences } = outlook;
  new Int32Array(instance.memory.buffer, instance.classOf.value, classOf.length + 1).fill(0, -1).set(classOf);
  kernel.view(instance.classRho, MOST_CLASSES).fill(0).set(rents.rho);
  kernel.view(instance.echo, MOST_CLASSES).fill(0).set(rents.echo);
  const tables = {
    usualShare: rents.usualShare,
    rents: rents.table,
    clearings: rents.clearings,
    kinds,
    scales,
    levels,
    persistences,
  };
  for (const [name, values] of Object.entries(tables))
    kernel.view(instance[name as keyof typeof tables], values.length).set(values);
  kernel.view(instance.clearings, QUANTILES + 1)[QUANTILES] = 0;
  const terms = kernel.view(instance.outlook, OUTLOOK.length);
  terms[OUTLOOK.classes] = rents.rho.length;
  terms[OUTLOOK.listed] = kinds.length;
  for (const name of ["lookahead", "periods", "habitWeight", "rulesWeight"] as const)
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
