import { sum } from "d3-array";
import type { Settings } from "../model/settings.ts";
import { detailValues, listSeconds, type Task, type TaskList, taskAt, taskLists } from "./tasks.ts";

/** As many shard numbers as fit, with room to spare, between two states of the workflow. */
export const MOST_SHARDS = 10_000;
/** Enough pieces to keep a laptop's cores evenly busy. */
const USUAL_SHARDS = 64;
/** Below this, writing a shard costs a noticeable part of computing it. */
const SHORTEST_SECONDS = 0.08;
/** The most work that an interruption or a retry loses, unless the study needs more than `MOST_SHARDS` of these. */
const LONGEST_SECONDS = 20;
/** A worker holds a shard's detail several times over while it writes it. */
const MOST_DETAIL_IN_SHARD = 2_000_000;

/** A range of one list's tasks. */
export interface Shard {
  list: TaskList;
  start: number;
  end: number;
  /** Likely, on one core. */
  seconds: number;
}

/** Each shard ends with the task that brings it to the `target` seconds, or to `mostDetailed` detailed tasks. */
function cut(list: TaskList, target: number, mostDetailed: number): Shard[] {
  const count = list.cells.length * list.paths;
  const lastDetailed = list.cells.length * (list.detailedBelow - list.firstPath);
  const shards: Shard[] = [];
  for (let start = 0, end = 0; start < count; start = end) {
    let seconds = 0;
    for (let detailed = 0; end < count && seconds < target && detailed < mostDetailed; end++) {
      seconds += list.seconds[end % list.cells.length];
      if (end < lastDetailed && taskAt(list, end).isDetailed) detailed++;
    }
    shards.push({ list, start, end, seconds });
  }
  return shards;
}

/** Splits a study's work. The result depends on the study alone. */
export function shardsOf(settings: Settings, consumers: number): Shard[] {
  const lists = taskLists(settings, consumers);
  const total = sum(lists, listSeconds);
  const usual = Math.min(LONGEST_SECONDS, Math.max(SHORTEST_SECONDS, total / USUAL_SHARDS));
  const mostDetailed = Math.ceil(MOST_DETAIL_IN_SHARD / detailValues(settings, consumers));
  const detailed = sum(
    lists,
    ({ followed, detailedBelow, firstPath }) => sum(followed, Number) * (detailedBelow - firstPath),
  );
  // A shard may be cut short by its detail, or by the end of its list.
  const target = Math.max(usual, total / (MOST_SHARDS - Math.ceil(detailed / mostDetailed) - lists.length));
  return lists.flatMap((list) => cut(list, target, mostDetailed));
}

export function tasksOf({ list, start, end }: Shard): Task[] {
  return Array.from({ length: end - start }, (_, offset) => taskAt(list, start + offset));
}
