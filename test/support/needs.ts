import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

export const root = resolve(import.meta.dirname, "../..");

/** A path in the reference material, which lies beside the checkout where it is available at all. */
export const reference = (...parts) => join(root, "../shared", ...parts);

/** For `describe.skipIf`. Under `.ci/run` a missing prerequisite is an error instead of a skip. */
export function lacks(what, present) {
  if (present) return false;
  if (process.env.FAIRVPP_NO_SKIPS) throw new Error(`These tests need ${what}, and skipping is switched off.`);
  console.warn(`Skipping the tests that need ${what}.`);
  return true;
}

export const lacksReference = () => lacks("the reference material in ../shared", existsSync(reference("expected")));
