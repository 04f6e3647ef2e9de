import { checkStudy } from "../../shared/study/keys.ts";
import { settingsOf } from "../../shared/study/load.ts";
import { MOST_SHARDS } from "../../shared/sweep/shards.ts";
import { sizeOf } from "../../shared/sweep/size.ts";

/** The bundled study's. */
export const CONSUMERS = 257;
const EVENTS = 225;

export const settingsWith = (keys) => settingsOf(checkStudy({ fleet: "f", market: "m", ...keys }, String), EVENTS);

/** Keys that give the bundled study nearly the most shards, however fast the kernel is. */
export function keysForMostShards() {
  for (let periods = 100; ; periods *= 2) {
    const keys = { replications: 50_000, periods };
    if (sizeOf(settingsWith(keys), CONSUMERS).shards > 0.95 * MOST_SHARDS) return keys;
  }
}
