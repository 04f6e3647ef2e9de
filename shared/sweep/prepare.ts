import { basename, dirname, extname, resolve } from "node:path";
import { InputError } from "../model/errors.ts";
import type { Study } from "../model/settings.ts";
import type { Plugin } from "../policies/plugin.ts";
import { exampleStudyFile } from "../stores/package-files.ts";
import { checkStudy } from "../study/keys.ts";
import { type LoadedStudy, loadStudy } from "../study/load.ts";
import { type PluginModule, readPlugin } from "../study/plugins.ts";
import { parseAssignments, readStudyFile } from "../study/study-file.ts";
import type { InputFile } from "../tables/input-file.ts";
import { warn } from "../tables/options.ts";
import { type Manifest, manifestOf } from "./manifest.ts";
import { objectPlugin, withConduct } from "./object-plugins.ts";
import { type RunSize, sizeOf } from "./size.ts";

type ListKey = "alpha" | "rhoScale" | "eta";

/** A study's keys, as in a study file. Paths are relative to the working folder. */
export type StudyKeys = Pick<Study, "fleet" | "market"> &
  Partial<Omit<Study, ListKey> & Record<ListKey, number | number[]>>;

export interface PrepareOptions {
  /** The folder for the results. Default: one in the working folder, named for the study and its hash. */
  out?: string;
  /** Changes to the study's keys, as in `["alpha=0.2,0.5"]`. */
  set?: string[];
  /** Policies of your own, for the study's `policies` to name: modules' paths, or what they would export. */
  plugins?: (string | Plugin)[];
}

/** A checked study, ready for either runner. */
export interface PreparedRun {
  study: LoadedStudy;
  manifest: Manifest;
  size: RunSize;
  /** Where the results go on this machine. */
  folder: string;
}

/** The folder for a run that was given none: the study's name, or its folder's if it is just "study", and the run's id. */
export function defaultFolder(studyFile: string | undefined, id: string): string {
  if (studyFile === undefined) return `study-${id}`;
  if (studyFile === exampleStudyFile()) return `example-${id}`;
  const name = basename(studyFile, extname(studyFile));
  return `${(name === "study" && basename(dirname(resolve(studyFile)))) || name}-${id}`;
}

export async function studyKeysOf(given: string | StudyKeys = exampleStudyFile(), set: string[] = []): Promise<Study> {
  const changes = parseAssignments(set);
  if (typeof given === "string") return readStudyFile(given, changes);
  return checkStudy(set.length > 0 ? { ...given, ...changes } : given, () => "study");
}

/** Reads and checks a study: a file's path, its keys, or by default the bundled example. `read` fetches its tables. */
export async function prepareRun(
  given: string | StudyKeys = exampleStudyFile(),
  { out, set = [], plugins = [], read }: PrepareOptions & { read?: (path: string) => Promise<InputFile> } = {},
): Promise<PreparedRun> {
  const keys = await studyKeysOf(given, set);
  const offered: PluginModule[] = [];
  if (!Array.isArray(plugins)) throw new InputError("plugins must be a list of modules' paths or of policies.");
  for (const [index, plugin] of plugins.entries()) {
    offered.push(typeof plugin === "string" ? await readPlugin(plugin) : objectPlugin(plugin, `plugins[${index}]`));
  }
  const study = await loadStudy(keys, read, offered);
  for (const { name } of offered.filter(({ name }) => !keys.policies.includes(name))) {
    warn(keys, `The plug-in "${name}" is not run, since the study's policies do not name it. Add it to policies.`);
  }
  study.plugins &&= study.plugins.map((used) => (used.isObject ? withConduct(used as PluginModule, study) : used));

  const manifest = manifestOf(study);
  const size = sizeOf(study.settings, study.fleet.id.length);
  return {
    study,
    manifest,
    size,
    folder: out || defaultFolder(typeof given === "string" ? given : undefined, manifest.id),
  };
}
