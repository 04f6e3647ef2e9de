import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exampleStudyFile } from "../../shared/stores/package-files.ts";
import { loadStudy } from "../../shared/study/load.ts";
import { readStudyFile } from "../../shared/study/study-file.ts";
import { scratch } from "./command.ts";

export const loadExample = async (keys = {}) => loadStudy(await readStudyFile(exampleStudyFile(), keys));

export const SMALL_FLEET = "id,cost,capacity,rho\na,2,3,0.5\nb,4,2,0.7\nc,4,5,0.9\nd,9,4,0.3\n";
const SMALL_MARKET = "price,demand\n20,4\n35,13.5\n8,6\n25,9\n60,14\n";

/** Writes a study with its tables in a scratch folder, and returns the study's path. */
export function writeStudy({ keys = "", fleet = SMALL_FLEET, market = SMALL_MARKET } = {}) {
  const folder = join(scratch(), "mine");
  mkdirSync(folder);
  writeFileSync(join(folder, "fleet.csv"), fleet);
  writeFileSync(join(folder, "market.csv"), market);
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
