import { SingleBar } from "cli-progress";
import { formatDuration } from "../../shared/text/numbers.ts";

const SECONDS_BETWEEN_LINES = 2;

export interface Progress {
  /** `done` of `total`, in any unit. The first call starts the clock, so resumed work does not count as speed. */
  update(done: number, total: number): void;
  stop(): void;
}

/** On standard error: a bar with the time left on a terminal, an occasional plain line elsewhere. */
export function showProgress(label: string): Progress {
  const bar = process.stderr.isTTY
    ? new SingleBar({ format: "{label} {bar} {status}", barsize: 24, clearOnComplete: true, linewrap: true })
    : undefined;
  let first: { done: number; time: number } | undefined;
  let lastLine = { time: Number.NEGATIVE_INFINITY, percent: -1 };

  return {
    update(done: number, total: number): void {
      const time = performance.now() / 1000;
      if (!first) bar?.start(total, done, { label, status: "" });
      first ??= { done, time };
      const percent = total > 0 ? Math.floor((100 * done) / total) : 100;
      const secondsLeft = ((total - done) * (time - first.time)) / (done - first.done);
      const status = `${percent}%${done > first.done && done < total ? `, ${formatDuration(secondsLeft)} left` : ""}`;
      if (bar) {
        bar.update(done, { status });
      } else if (percent > lastLine.percent && (done >= total || time - lastLine.time >= SECONDS_BETWEEN_LINES)) {
        console.error(`${label} ${status}`);
        lastLine = { time, percent };
      }
    },
    stop(): void {
      bar?.stop();
    },
  };
}

/** Does some work. Ctrl-C meanwhile ends the command with `consequence`, which says what becomes of the run. */
export async function interruptible<Result>(
  consequence: string | (() => string),
  work: () => Promise<Result>,
  progress?: Pick<Progress, "stop">,
): Promise<Result> {
  const leave = (): void => {
    progress?.stop();
    console.error(`Interrupted. ${typeof consequence === "string" ? consequence : consequence()}`);
    process.exit(130);
  };
  process.once("SIGINT", leave);
  try {
    return await work();
  } finally {
    process.off("SIGINT", leave);
    progress?.stop();
  }
}
