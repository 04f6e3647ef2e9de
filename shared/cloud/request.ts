/** The input of an execution, as the plan step reads it. */

import { InputError } from "../model/errors.ts";
import { POLICY_NAMES } from "../policies/list.ts";
import { exampleStudyFile } from "../stores/package-files.ts";
import { type Bucket, s3Store } from "../stores/s3.ts";
import { checkStudy } from "../study/keys.ts";
import { type LoadedStudy, loadStudy } from "../study/load.ts";
import type { PluginModule } from "../study/plugins.ts";
import { readStudyFile } from "../study/study-file.ts";
import { ENGINE_VERSION, manifestOf, readManifest, settingsIn } from "../sweep/manifest.ts";
import { shardsOf } from "../sweep/shards.ts";
import { readStoredStudy } from "../sweep/stored.ts";
import type { InputFile } from "../tables/input-file.ts";
import { listed } from "../text/words.ts";
import { runFolder } from "./deployment.ts";
import { partsOf, readObject } from "./inputs.ts";
import { checkRunId } from "./options.ts";
import { checkDeployed, checkSameEngine, versionsDiffer } from "./versions.ts";

/** What the stack was deployed with. */
interface Deployed {
  bucket: Bucket;
  inputBuckets: string[];
  plugins: PluginModule[];
}

/** The planner holds a table, its text and its cells at once. */
const MOST_PLANNER_INPUT_MB = 100;
const FORMS = 'Give {} for the bundled, synthetic example, {"study": {...}} for your own, or {"run": "ID"} to resume.';

function readAddress(address: string, { bucket, inputBuckets }: Deployed): Promise<InputFile> {
  const parts = partsOf(address);
  if (!parts || ![bucket.name, ...inputBuckets].includes(parts.bucket)) {
    const others = inputBuckets.length > 0 ? ` or in ${listed(inputBuckets, "or")}` : "";
    throw new InputError(
      `${address}: not a file in the stack's bucket${others}. Upload it and name it as s3://${bucket.name}/KEY, or add its bucket to the stack's inputBuckets.`,
    );
  }
  const remedy = 'Drop the columns that the study does not use, or start it with "fairvpp run --cloud".';
  return readObject({ ...bucket, name: parts.bucket }, parts.key, MOST_PLANNER_INPUT_MB, remedy);
}

/** A run that the command uploaded, or that an earlier execution planned. */
async function storedStudy(run: unknown, { bucket, plugins }: Deployed): Promise<LoadedStudy> {
  checkRunId(run);
  const store = s3Store(bucket, runFolder(run));
  const manifest = await readManifest(store);
  checkDeployed(manifest, plugins);
  // Its shards are of no use now, so its study becomes a new run, with another id.
  if (manifest.versions.engine < ENGINE_VERSION) return readStoredStudy(store, manifest);

  checkSameEngine(ENGINE_VERSION, manifest.versions.engine);
  // A key that only a later version knows would otherwise be ignored.
  checkStudy(manifest.study, () => `The stack's version of fairvpp cannot run ${run}`);
  const splitDiffers = versionsDiffer("they split the study differently");
  if (shardsOf(settingsIn(manifest), manifest.inputs.fleet.rows).length !== manifest.shards) throw splitDiffers;
  const study = await readStoredStudy(store, manifest);
  if (manifestOf(study).id !== run) throw splitDiffers;
  return study;
}

/** The study that an execution's input asks for. */
export async function requestedStudy(input: unknown, deployed: Deployed): Promise<LoadedStudy> {
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new InputError(`The input is not a JSON object. ${FORMS}`);
  }
  // The console fills in a comment.
  const { Comment: _comment, ...given } = input as Record<string, unknown>;
  const keys = Object.keys(given);
  if (keys.length === 0) return loadStudy(await readStudyFile(exampleStudyFile()));
  if (keys.length === 1 && keys[0] === "run") return storedStudy(given.run, deployed);
  if (keys.length === 1 && keys[0] === "study") {
    const study = checkStudy(given.study, () => `The input's "study"`);
    const names = [...POLICY_NAMES, ...deployed.plugins.map(({ name }) => name)];
    const unknown = study.policies.find((name) => !names.includes(name));
    if (unknown) {
      throw new InputError(
        `The stack does not have the plug-in ${JSON.stringify(unknown)}: its policies are ${listed(names)}. Check the name, or deploy the plug-in with the stack.`,
      );
    }
    return loadStudy(study, async (address) => readAddress(address, deployed), deployed.plugins);
  }
  throw new InputError(`The input has the keys ${JSON.stringify(keys).slice(0, 200)}. ${FORMS}`);
}
