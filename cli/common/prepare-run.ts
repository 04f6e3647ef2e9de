import { exampleStudyFile } from "../../shared/stores/package-files.ts";
import { type LoadedStudy, loadStudy } from "../../shared/study/load.ts";
import { parseAssignments, readStudyFile } from "../../shared/study/study-file.ts";
import { defaultFolder } from "../../shared/sweep/local.ts";
import { type Manifest, manifestOf } from "../../shared/sweep/manifest.ts";
import { type RunSize, sizeOf } from "../../shared/sweep/size.ts";
import { counted } from "../../shared/text/numbers.ts";
import type { StackFlags } from "../cloud/flags.ts";

export interface RunFlags extends StackFlags {
  out?: string;
  workers?: number;
  set?: string[];
  dryRun?: boolean;
  overwrite?: boolean;
  cloud?: boolean;
  detach?: boolean;
  yes?: boolean;
}

/** A checked study, ready for either runner. */
export interface PreparedRun {
  study: LoadedStudy;
  manifest: Manifest;
  size: RunSize;
  /** Where the results go on this machine. */
  folder: string;
}

export async function prepareRun(file: string | undefined, { set = [], out }: RunFlags): Promise<PreparedRun> {
  const studyFile = file ?? exampleStudyFile();
  const study = await loadStudy(await readStudyFile(studyFile, parseAssignments(set)));
  const manifest = manifestOf(study);
  const size = sizeOf(study.settings, study.fleet.id.length);
  return { study, manifest, size, folder: out || defaultFolder(studyFile, manifest.id) };
}

/** What is about to run, in a few lines. */
export function describeRun({ study: { settings }, manifest: { id, inputs }, size }: PreparedRun): string {
  const input = (name: "fleet" | "market", unit: string): string => {
    const { rows, file, synthetic } = inputs[name];
    return `${counted(rows, unit)} (${file}${synthetic ? ", synthetic" : ""})`;
  };
  return [
    `Run ${id}: ${input("fleet", "consumer")}, ${input("market", "event")}`,
    `${counted(settings.replications, "replication")} × ${counted(size.cells, "cell")} = ` +
      `${counted(size.trajectories, "trajectory", "trajectories")} of ${counted(settings.periods, "event")}, ` +
      `in ${counted(size.shards, "shard")}`,
  ].join("\n");
}
