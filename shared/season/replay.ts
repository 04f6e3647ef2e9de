/** Where the fleet stands is what replaying the record gives. Checkpoints only save the time of doing so. */

import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { advanced, freshStanding, type Standing } from "../simulate/live.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { sha256 } from "../stores/digest.ts";
import { bytesOf } from "../tables/typed-parquet.ts";
import { LAYOUT } from "./format.ts";
import { deliveriesOf, listOf, type RecordedEvent } from "./record.ts";
import type { Season } from "./season.ts";

/** A late settlement is replayed from at most this many events before its own. */
const CHECKPOINT_EVERY = 16;
const DIGEST_LENGTH = 64;

export function firstStanding({ firstState }: Season): Standing {
  return { ...freshStanding(firstState.length), state: firstState };
}

/** The shares that move the states. Whoever delivered what was asked, or has no figure, keeps the list's own to the bit. */
export function deliveredShares(
  { fleet }: Season,
  { energy, share }: { energy: Float64Array; share: Float64Array },
  figures: Float64Array,
): Float64Array {
  return figures.map((kwh, rank) =>
    Number.isNaN(kwh) || kwh === energy[rank] ? share[rank] : Math.min(1, Math.max(0, kwh / fleet.capacity[rank])),
  );
}

/** Where the fleet stands after `events`, which are the season's first. */
export async function standingAfter(season: Season, events: RecordedEvent[]): Promise<Standing> {
  const cache = join(season.folder, LAYOUT.cache);
  const names = checkpointNames(season, events);
  const present = new Set(await readdir(cache).catch(() => []));
  let standing: Standing | undefined;
  let done = events.length;
  for (; done > 0; done--) {
    if (present.has(names[done])) standing = await readCheckpoint(join(cache, names[done]));
    if (standing) break;
  }
  standing ??= firstStanding(season);
  if (done === events.length) return standing;

  const isKept = (count: number): boolean => count % CHECKPOINT_EVERY === 0 || count === events.length;
  for (const event of events.slice(done)) {
    const shares = deliveredShares(
      season,
      await listOf(season, event, "energy", "share"),
      await deliveriesOf(season, event),
    );
    standing = advanced(season.programme, season.cell, standing, shares);
    if (isKept(++done)) await writeCheckpoint(join(cache, names[done]), standing);
  }
  const kept = new Set(names.filter((_, count) => isKept(count)));
  for (const name of present) if (!kept.has(name)) await rm(join(cache, name)).catch(() => undefined);
  return standing;
}

/** By the number of events. A name is a hash of all that led there, so a checkpoint can be missing but never stale. */
function checkpointNames({ seal }: Season, events: RecordedEvent[]): string[] {
  const names = [sha256(manifest.version + seal)];
  for (const { dispatch, settlements } of events) {
    names.push(sha256([names.at(-1), dispatch.seal, ...settlements.map((settlement) => settlement.seal)].join()));
  }
  return names;
}

/** A season works without checkpoints, so failing to write one fails nothing. */
async function writeCheckpoint(path: string, { state, tiredness, served }: Standing): Promise<void> {
  const numbers = Buffer.concat([state, tiredness, served].map(bytesOf));
  await writeAtomically(path, Buffer.concat([Buffer.from(sha256(numbers)), numbers])).catch(() => undefined);
}

async function readCheckpoint(path: string): Promise<Standing | undefined> {
  const bytes = await readFile(path).catch(() => Buffer.alloc(0));
  const numbers = new Uint8Array(bytes.subarray(DIGEST_LENGTH));
  if (bytes.toString("latin1", 0, DIGEST_LENGTH) !== sha256(numbers)) return undefined;
  const all = new Float64Array(numbers.buffer);
  const [state, tiredness, served] = [0, 1, 2].map((part) =>
    all.subarray((part * all.length) / 3, ((part + 1) * all.length) / 3),
  );
  return { state, tiredness, served };
}
