import { sum } from "d3-array";
import { READ_CONCURRENCY } from "../sweep/shard-file.ts";
import type { RunSize } from "../sweep/size.ts";
import { type Capacity, DEFAULT_CAPACITY, LAMBDA } from "./deployment.ts";

export const PRICES_OF = "us-east-1 list prices, December 2026";
const DOLLARS = {
  perGigabyteSecond: 0.0000133334,
  perInvocation: 0.2 / 1e6,
  perTransition: 0.025 / 1000,
  perPut: 0.005 / 1000,
  perGet: 0.0004 / 1000,
};

/** A shard is a Map item and a child's start, task and end; one write; and reads by its worker and the aggregator. */
const DOLLARS_PER_SHARD = DOLLARS.perInvocation + 4 * DOLLARS.perTransition + DOLLARS.perPut + 5 * DOLLARS.perGet;
const DOLLARS_PER_RUN = 2 * DOLLARS.perInvocation + 5 * DOLLARS.perTransition + 20 * DOLLARS.perPut;

/** Assumed, not measured on AWS. */
const SECONDS = { coldStart: 1, perRequest: 0.04, perChild: 0.3, plan: 2 };
/** Step Functions starts this many Standard child executions a second. */
const STARTS_PER_SECOND = 100;

/** Seconds spent in Lambda by each step. */
export interface Usage {
  plan: number;
  simulate: number;
  aggregate: number;
  shards: number;
}

export function dollarsFor({ plan, simulate, aggregate, shards }: Usage, capacity: Capacity): number {
  const megabyteSeconds = simulate * capacity.workerMemory + (plan + aggregate) * capacity.aggregatorMemory;
  return (megabyteSeconds / 1024) * DOLLARS.perGigabyteSecond + shards * DOLLARS_PER_SHARD + DOLLARS_PER_RUN;
}

/** Lambda gives a function a part of a core, in step with its memory. */
function slowdown(memory: number): number {
  return Math.max(1, LAMBDA.memoryPerCore / memory);
}

/** The likely seconds of the longest invocation of each function that computes. */
export function longestInvocations(size: RunSize, capacity: Capacity): { simulate: number; aggregate: number } {
  const reading = (size.shards * SECONDS.perRequest) / READ_CONCURRENCY;
  return {
    simulate: SECONDS.coldStart + size.longestShardSeconds * slowdown(capacity.workerMemory),
    aggregate: SECONDS.coldStart + reading + size.aggregateSeconds * slowdown(capacity.aggregatorMemory),
  };
}

/** The likely time from start to finish on AWS, and the likely bill without the free tier, storage or downloads. */
export interface Quote {
  seconds: number;
  dollars: number;
}

export function quoteFor(size: RunSize, capacity = DEFAULT_CAPACITY): Quote {
  const { shards } = size;
  const longest = longestInvocations(size, capacity);
  const workers = Math.min(shards, capacity.concurrency);
  const simulate = sum([
    size.simulateSeconds * slowdown(capacity.workerMemory),
    workers * SECONDS.coldStart,
    shards * 3 * SECONDS.perRequest,
  ]);
  const mapSeconds = Math.max(
    (simulate + shards * SECONDS.perChild) / capacity.concurrency,
    longest.simulate,
    shards / STARTS_PER_SECOND,
  );
  return {
    seconds: SECONDS.plan + mapSeconds + longest.aggregate,
    dollars: dollarsFor({ plan: SECONDS.plan, simulate, aggregate: longest.aggregate, shards }, capacity),
  };
}
