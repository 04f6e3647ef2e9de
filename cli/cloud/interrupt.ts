import type { Progress } from "../progress.ts";

/** Does some work. Ctrl-C meanwhile ends the command with `consequence`, which says what becomes of the run. */
export async function interruptible<Result>(
  consequence: string,
  work: () => Promise<Result>,
  progress?: Progress,
): Promise<Result> {
  const leave = (): void => {
    progress?.stop();
    console.error(`Interrupted. ${consequence}`);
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
