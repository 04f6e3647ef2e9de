import type { CloudOptions } from "../../shared/cloud/options.ts";
import { type PreparedRun, prepareRun } from "../../shared/sweep/prepare.ts";
import { counted } from "../../shared/text/numbers.ts";

export { type PreparedRun, prepareRun };

export interface RunFlags extends CloudOptions {
  out?: string;
  workers?: number;
  set?: string[];
  plugin?: string[];
  dryRun?: boolean;
  overwrite?: boolean;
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
