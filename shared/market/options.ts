import type { SeriesOptions } from "../series/options.ts";

export type Quantity = "price" | "load";

/** What to take from exports that hold more than one series, or that leave something unsaid. */
export interface ExportOptions extends SeriesOptions {
  /** The bidding or load zone, such as `N.Y.C.` or `DE-LU`. */
  zone?: string;
  priceColumn?: string;
  loadColumn?: string;
}

export const DEFAULT_SCALES = { priceScale: 1, demandAtMedian: 0.75, demandAtP95: 1 };
