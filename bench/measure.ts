/** One line of the benchmark's table. */
export interface Finding {
  what: string;
  /** The measurements behind the value, with their units. */
  detail: string;
  value: number;
  unit: string;
  target?: { atLeast: number } | { atMost: number };
}

/** Each job's best time in seconds. The jobs take turns, so that a busy spell of the machine hits all alike. */
export async function bestSeconds(rounds: number, jobs: (() => unknown)[]): Promise<number[]> {
  const best = jobs.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < rounds; round++) {
    for (const [index, job] of jobs.entries()) {
      const start = performance.now();
      await job();
      best[index] = Math.min(best[index], (performance.now() - start) / 1000);
    }
  }
  return best;
}
