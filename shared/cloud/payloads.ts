/** What passes between the workflow's states: 256 KiB at most, with up to 10,000 shards. */

export interface PlanRequest {
  /** The execution's input, as the user typed it. */
  input: unknown;
  /** The execution's name. */
  execution: string;
}

export interface Planned {
  run: string;
  planMilliseconds: number;
  /** Shards to simulate at once: the stack's setting, or the account's quota if that is less. */
  concurrency: number;
  /** A ticket for each shard still to simulate. */
  shards: string[];
}

export interface ShardRequest {
  ticket: string;
}

/** The Map puts each worker's answer, its milliseconds, in place of its ticket. */
export interface Simulated extends Omit<Planned, "shards"> {
  shards: number[];
}

/** The execution's output. `docs/cloud.md` describes it. */
export interface Finished {
  run: string;
  results: string;
  syntheticInputs: string[];
  simulatedShards: number;
  lambdaSeconds: number;
  dollars: number;
}

/** A ticket names its run, so the Map needs no `ItemSelector`, which LocalStack does not always get right. */
export function ticketOf(run: string, shard: number): string {
  return `${run}/${shard}`;
}

export function readTicket(ticket: string): { run: string; shard: number } {
  const [run, shard] = ticket.split("/");
  return { run, shard: Number(shard) };
}
