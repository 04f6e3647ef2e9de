import { InputError, RunError } from "../model/errors.ts";
import type { Finished } from "./payloads.ts";
import { sentence } from "./wording.ts";

/** `incomplete`: nothing is working on the run, and it has no results; they may have expired. */
export type RunState =
  | { state: "running" | "cancelled" | "incomplete" }
  | ({ state: "failed" } & Failure)
  | { state: "finished"; output?: Finished };

export interface Failure {
  /** On one line. */
  cause: string;
  /** The study or its plug-in is at fault, so running it again will not help. */
  badInput: boolean;
}

export type RunStatus = RunState & {
  /** Its folder in the bucket, as an `s3://` address. */
  location: string;
  shardsDone: number;
  shards: number;
  /** Lambda is turning some of its work away for now. */
  throttled: boolean;
};

/** A run in the stack's bucket. What its `run.json` would say is missing once that has expired. */
export interface ListedRun {
  id: string;
  state: RunState["state"];
  /** When its latest execution started, for as long as Step Functions remembers. */
  started?: Date;
  fleet?: { file: string; rows: number; synthetic: boolean };
  replications?: number;
}

const RESUMES = "Finished shards are kept; run the study again with --cloud to do the rest.";

/** Why a run has no results to give. */
export function whyUnfinished(run: string, found: RunState): string {
  if (found.state === "failed")
    return `Run ${run} failed: ${sentence(found.cause)}${found.badInput ? "" : ` ${RESUMES}`}`;
  if (found.state === "cancelled") return `Run ${run} was cancelled. ${RESUMES}`;
  if (found.state === "running") return `Run ${run} is still running.`;
  return `Run ${run} is not running and has no results. ${RESUMES}`;
}

/** Of the kind that the same study would give on this machine. */
export function unfinishedError(run: string, found: RunState): Error {
  return new (found.state === "failed" && found.badInput ? InputError : RunError)(whyUnfinished(run, found));
}
