/** What a run must pass before any of it is paid for. The command asks early, and the plan step has the last word. */

import type { Store } from "../stores/store.ts";
import type { LoadedStudy } from "../study/load.ts";
import { SHARDS, shardNumber } from "../sweep/layout.ts";
import { sizeOf } from "../sweep/size.ts";
import type { Capacity } from "./deployment.ts";
import { checkCost, checkFitsCloud } from "./limits.ts";
import { type Quote, quoteFor } from "./quote.ts";

/** Counted from the bucket, which works on the emulators too and includes earlier executions' work. */
export async function shardsPresent(store: Store): Promise<Set<number>> {
  return new Set((await store.list(SHARDS)).flatMap((key) => shardNumber(key) ?? []));
}

/** The quote for all but the shards that are `done`, unless the study is too large or too dear for the stack. */
export function admit({ settings, fleet }: LoadedStudy, capacity: Capacity, done?: ReadonlySet<number>): Quote {
  checkFitsCloud(settings, fleet.id.length, capacity);
  const quote = quoteFor(sizeOf(settings, fleet.id.length, done), capacity);
  checkCost(quote.dollars, capacity);
  return quote;
}
