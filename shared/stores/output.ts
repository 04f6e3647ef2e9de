import { statSync } from "node:fs";
import { InputError } from "../model/errors.ts";

/** Refuses, before any work, a place that the result must not or cannot be written to. */
export function checkOutput(path: string, inputs: (string | undefined)[]): void {
  if (/\.(xlsx?|parquet|gz)$/i.test(path))
    throw new InputError(`${path}: the result is plain CSV. End its name in .csv.`);
  const identity = identityOf(path);
  if (path === "" || /[\\/]$/.test(path) || identity === "folder") {
    throw new InputError(`${JSON.stringify(path)} is a folder. Name a file for the result.`);
  }
  if (identity === "device") throw new InputError(`${path} is not an ordinary file. Name a file for the result.`);
  if (identity !== undefined && inputs.some((input) => input !== undefined && identityOf(input) === identity)) {
    throw new InputError(`${path} is one of the inputs and would be overwritten. Choose another name for the result.`);
  }
}

function identityOf(path: string): string | undefined {
  try {
    const status = statSync(path, { bigint: true });
    return status.isFile() ? `${status.dev}/${status.ino}` : status.isDirectory() ? "folder" : "device";
  } catch {
    return undefined;
  }
}
