/** Athena reads every file in a partition's folder, so each Parquet result has a copy in a folder of its own. */

import { RESULTS } from "../sweep/layout.ts";
import { ATHENA } from "./deployment.ts";

type Result = keyof typeof RESULTS;
export type ParquetResult = {
  [Name in Result]: (typeof RESULTS)[Name] extends `${string}.parquet` ? Name : never;
}[Result];

export const PARQUET_RESULTS = (Object.keys(RESULTS) as Result[]).filter((name): name is ParquetResult =>
  RESULTS[name].endsWith(".parquet"),
);

export function tableFolder(table: ParquetResult): string {
  return `${ATHENA}${table}/`;
}

export function partitionFolder(table: ParquetResult, run: string): string {
  return `${tableFolder(table)}run=${run}/`;
}
