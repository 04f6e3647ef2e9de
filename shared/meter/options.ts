import type { SeriesOptions } from "../series/options.ts";
import type { Condition } from "../series/selection.ts";

export type Role = "id" | "consumption" | "price" | "signal" | "temperature";

export type MeterOptions = SeriesOptions & { [R in Role as `${R}Column`]?: string } & {
  /** kWh, Wh, kW or W, where the file does not say. */
  unit?: string;
  /** Whether the readings are running totals. By default, what the header and the numbers show. */
  cumulative?: boolean;
  /** Keeps the temperature of every hour, and not only of those with a price. */
  allTemperatures?: boolean;
  /** Only these households. */
  ids?: Set<string>;
  /** Those of `where` that the table of ids has seen to, and that a meter file therefore need not have. */
  appliedToIds?: Condition[];
};
