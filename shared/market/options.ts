import type { TableOptions } from "../tables/options.ts";

export type Quantity = "price" | "load";

/** What to take from exports that hold more than one series, or that leave something unsaid. */
export interface ExportOptions extends TableOptions {
  /** The bidding or load zone, such as `N.Y.C.` or `DE-LU`. */
  zone?: string;
  /** The market's local time. It is also the zone of time stamps that name none. */
  timeZone?: string;
  timeColumn?: string;
  priceColumn?: string;
  loadColumn?: string;
}
