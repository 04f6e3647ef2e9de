/** What the stack, its functions and the command agree on. */

export const DEFAULT_STACK = "fairvpp";
/** CloudFormation's rule. */
export const STACK_NAME = /^[A-Za-z][A-Za-z0-9-]{0,127}$/;

/** The stack's settings that decide what fits, how long it takes and what it costs. Memory is in MB. */
export interface Capacity {
  /** Shards being simulated at once. */
  concurrency: number;
  workerMemory: number;
  /** Of the planner too: both hold a whole study. */
  aggregatorMemory: number;
  /** No execution starts simulating if it is likely to cost more. */
  maxDollars: number;
  /** An execution is stopped after this long. */
  timeoutHours: number;
}

/** A new account may give a function 3,008 MB at most. */
export const DEFAULT_CAPACITY: Capacity = {
  concurrency: 100,
  workerMemory: 2048,
  aggregatorMemory: 3008,
  maxDollars: 100,
  timeoutHours: 24,
};

/** Lambda's limits. */
export const LAMBDA = { seconds: 900, mostMemory: 10_240, memoryPerCore: 1769 } as const;
/** What Step Functions calls Lambda's refusal to run more functions at once. */
export const THROTTLED = "Lambda.TooManyRequestsException";

/** The names of the stack's outputs. */
export const OUTPUTS = {
  bucket: "BucketName",
  stateMachine: "StateMachineArn",
  capacity: "Capacity",
  engine: "EngineVersion",
  plugins: "Plugins",
} as const;

/** Above this likely cost, the command asks before it starts. */
export const ASK_ABOVE_DOLLARS = 5;

export const RUN_ID = /^[0-9a-f]{12}$/;

/** The folders of the bucket that fairvpp writes to. */
export const RUNS = "runs/";
export const EXECUTIONS = "executions/";
export const ATHENA = "athena/";

export function runFolder(run: string): string {
  return `${RUNS}${run}/`;
}

export function notesFolder(run: string): string {
  return `${EXECUTIONS}${run}/`;
}

/** Beside the functions' code: the text of each plug-in that was deployed with it. */
export const PLUGINS_FILE = "plugins.json";
