import { MOST_SHARDS, shardsOf } from "../../shared/sweep/shards.ts";
import { loadExample } from "./study.ts";

const example = await loadExample();

/** The bundled study's. */
export const CONSUMERS = example.fleet.id.length;

export const settingsWith = (changes) => ({ ...example.settings, ...changes });

/** Keys that give the bundled study nearly the most shards, however fast the kernel is. */
export function keysForMostShards() {
  for (let periods = 100; ; periods = Math.ceil(1.5 * periods)) {
    const keys = { replications: 20_000, periods };
    if (shardsOf(settingsWith(keys), CONSUMERS).length > 0.95 * MOST_SHARDS) return keys;
  }
}
