import { InputError } from "../model/errors.ts";
import { exampleStudyFile } from "../stores/package-files.ts";
import { type Bucket, s3Store } from "../stores/s3.ts";
import { checkStudy } from "../study/keys.ts";
import { type LoadedStudy, loadStudy } from "../study/load.ts";
import { readStudyFile } from "../study/study-file.ts";
import { ENGINE_VERSION, manifestOf, readManifest, settingsIn } from "../sweep/manifest.ts";
import { openRun, readIds } from "../sweep/run.ts";
import { shardsOf } from "../sweep/shards.ts";
import type { InputFile } from "../tables/input-file.ts";
import { RUN_ID, runFolder } from "./deployment.ts";
import { checkSameEngine, versionsDiffer } from "./versions.ts";

/** The planner holds a table, its text and its cells at once. */
const MOST_INPUT_MB = 100;
const FORMS = 'Give {} for the bundled, synthetic example, {"study": {...}} for your own, or {"run": "ID"} to resume.';

async function readBucketFile(bucket: Bucket, address: string): Promise<InputFile> {
  const tooLarge = new InputError(
    `${address}: larger than ${MOST_INPUT_MB} MB. Drop the columns that the study does not use, or start it with "fairvpp run --cloud".`,
  );
  const store = s3Store(bucket, "", { mostBytes: MOST_INPUT_MB * 2 ** 20, tooLarge });
  // Not parsed as a URL: a key may hold spaces, "#", "?" and "%".
  const key = address.startsWith(store.location) && address.slice(store.location.length);
  if (!key) {
    throw new InputError(
      `${address}: not a file in the stack's bucket. Upload it, and name it as ${store.location}KEY.`,
    );
  }
  const bytes = await store.get(key);
  if (!bytes) throw new InputError(`${address}: no such object. Upload it, or check the key.`);
  return { name: address, bytes };
}

/** A run that the command uploaded, or that an earlier execution planned. It must be the same run to this version. */
async function storedStudy(bucket: Bucket, run: unknown): Promise<LoadedStudy> {
  if (typeof run !== "string" || !RUN_ID.test(run)) {
    throw new InputError(`The input's "run" must be a run's id: 12 digits and letters from a to f.`);
  }
  const store = s3Store(bucket, runFolder(run));
  const manifest = await readManifest(store);
  checkSameEngine(ENGINE_VERSION, manifest.versions.engine);
  // A key that only a later version knows would otherwise be ignored.
  checkStudy(manifest.study, () => `The stack's version of fairvpp cannot run ${run}`);
  const splitDiffers = versionsDiffer("they split the study differently");
  if (shardsOf(settingsIn(manifest), manifest.inputs.fleet.rows).length !== manifest.shards) throw splitDiffers;

  const { settings, fleet, market } = await openRun(store, manifest);
  const study = {
    settings,
    fleet: { ...(await readIds(store, manifest)), ...fleet },
    market,
    sources: manifest.inputs,
  };
  if (manifestOf(study).id !== run) throw splitDiffers;
  return study;
}

/** The study that an execution's input asks for. */
export async function requestedStudy(bucket: Bucket, input: unknown): Promise<LoadedStudy> {
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new InputError(`The input is not a JSON object. ${FORMS}`);
  }
  // The console fills in a comment.
  const { Comment: _comment, ...given } = input as Record<string, unknown>;
  const keys = Object.keys(given);
  if (keys.length === 0) return loadStudy(await readStudyFile(exampleStudyFile()));
  if (keys.length === 1 && keys[0] === "run") return storedStudy(bucket, given.run);
  if (keys.length === 1 && keys[0] === "study") {
    const study = checkStudy(given.study, () => `The input's "study"`);
    return loadStudy(study, (address) => readBucketFile(bucket, address));
  }
  throw new InputError(`The input has the keys ${JSON.stringify(keys).slice(0, 200)}. ${FORMS}`);
}
