/** The bucket holds a note named for each execution of a run, so that its id finds them however they were started. */

import { type Bucket, s3Store } from "../stores/s3.ts";
import { notesFolder } from "./deployment.ts";

export function noteExecution(bucket: Bucket, run: string, name: string): Promise<void> {
  // Not empty, which the SDK would take for a stream and warn about.
  return s3Store(bucket, notesFolder(run)).put(name, "\n");
}

export function notedExecutions(bucket: Bucket, run: string): Promise<string[]> {
  return s3Store(bucket, notesFolder(run)).list("");
}
