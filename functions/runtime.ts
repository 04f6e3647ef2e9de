import { type Capacity, runFolder } from "../shared/cloud/deployment.ts";
import { InputError, messageOf, RunError } from "../shared/model/errors.ts";
import { openBucket, s3Store } from "../shared/stores/s3.ts";
import type { Store } from "../shared/stores/store.ts";

export const bucket = openBucket(process.env.BUCKET as string);
export const capacity: Capacity = JSON.parse(process.env.CAPACITY as string);

export function runStore(run: string): Store {
  return s3Store(bucket, runFolder(run));
}

/** Lambda bills the start-up with the first invocation. */
let startUpMilliseconds = performance.now();

/**
 * Does an invocation's work and logs one line of JSON, whether it succeeds or fails: `facts`, with whatever the work
 * added to them, the time and any error.
 */
export async function logged<Result>(
  facts: Record<string, unknown>,
  work: (facts: Record<string, unknown>) => Promise<Result>,
): Promise<{ result: Result; milliseconds: number }> {
  const start = performance.now() - startUpMilliseconds;
  startUpMilliseconds = 0;
  const elapsed = (): number => Math.ceil(performance.now() - start);
  try {
    return { result: await work(facts), milliseconds: elapsed() };
  } catch (error) {
    facts.error = messageOf(error);
    // The workflow tells by these two names whether to try again.
    throw error instanceof InputError || error instanceof RunError
      ? error
      : new RunError(messageOf(error), { cause: error });
  } finally {
    const peakMegabytes = Math.round(process.resourceUsage().maxRSS / 1024);
    console.log(JSON.stringify({ ...facts, milliseconds: elapsed(), peakMegabytes }));
  }
}
