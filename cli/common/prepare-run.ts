import type { CloudOptions } from "../../shared/cloud/options.ts";
import { isUncertain, type Settings } from "../../shared/model/settings.ts";
import type { PreparedRun } from "../../shared/sweep/prepare.ts";
import { counted, setting } from "../../shared/text/numbers.ts";
import { listed } from "../../shared/text/words.ts";

export interface RunFlags extends CloudOptions {
  out?: string;
  workers?: number;
  set?: string[];
  plugin?: string[];
  dryRun?: boolean;
  overwrite?: boolean;
}

function assumptionsOf({ eta, rhoScale, fatigue }: Settings): string {
  const assumed = [
    `η = ${setting(eta[0])}`,
    `scale ${setting(rhoScale[0])}`,
    ...(fatigue ? [`fatigue ${setting(fatigue)}`] : []),
  ];
  return `Each replication has a world of its own. The operator plans with ${listed(assumed)}.`;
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
    ...(isUncertain(settings) ? [assumptionsOf(settings)] : []),
  ].join("\n");
}
