import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exampleStudyFile } from "../../shared/stores/package-files.ts";
import { loadStudy } from "../../shared/study/load.ts";
import { readStudyFile } from "../../shared/study/study-file.ts";
import { gather } from "../../shared/sweep/gather.ts";
import { plan } from "../../shared/sweep/plan.ts";
import { simulate } from "../../shared/sweep/simulate.ts";
import { scratch } from "./command.ts";

export const loadExample = async (keys = {}) => loadStudy(await readStudyFile(exampleStudyFile(), keys));

export const SMALL_FLEET = "id,cost,capacity,rho\na,2,3,0.5\nb,4,2,0.7\nc,4,5,0.9\nd,9,4,0.3\n";
const SMALL_MARKET = "price,demand\n20,4\n35,13.5\n8,6\n25,9\n60,14\n";

/** Writes a study with its tables in a scratch folder, and returns the study's path. */
export function writeStudy({ keys = "", fleet = SMALL_FLEET, market = SMALL_MARKET, files = {} } = {}) {
  const folder = join(scratch(), "mine");
  mkdirSync(folder);
  writeFileSync(join(folder, "fleet.csv"), fleet);
  writeFileSync(join(folder, "market.csv"), market);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  writeFileSync(join(folder, "study.yaml"), `fleet: fleet.csv\nmarket: market.csv\n${keys}\n`);
  return join(folder, "study.yaml");
}

/** Every file below a folder, with a hash of its bytes. */
export function fingerprint(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  const hash = (name) =>
    createHash("sha256")
      .update(readFileSync(join(folder, name)))
      .digest("hex");
  return Object.fromEntries(files.sort().map((name) => [name, hash(name)]));
}

/** A store that keeps its files in the map `files`. */
export function memoryStore(files = new Map()) {
  return {
    files,
    location: "memory",
    get: async (key) => files.get(key),
    put: async (key, content) => void files.set(key, Buffer.from(content)),
    list: async (folder) => [...files.keys()].filter((key) => key.startsWith(folder)),
  };
}

/** A store in which a loaded study has been planned and simulated. */
export async function simulated(study, order = (shards) => shards) {
  const store = memoryStore();
  for (const shard of order((await plan(store, study)).missing)) await simulate(store, shard, study.plugins);
  return store;
}

export const resultsOf = async (study) => gather(await simulated(study));

/** The small study of `writeStudy`, loaded. */
export const loadWritten = async (parts) => loadStudy(await readStudyFile(writeStudy(parts)));

export const rowsOf = (table) => table.toArray().map((row) => row.toJSON());
