import type { Knobs, Sandbox } from "../sandbox.ts";
import { type Findings, Survey } from "../survey.ts";

export type Request = { sandbox: Sandbox } | { knobs: Knobs };
export type Answer = Findings & { isFinished: boolean };

/** Milliseconds of work between looks at the mail, and between answers. */
const SLICE = 20;
const PAUSE = 150;

export function serve(): void {
  let survey: Survey;
  let isWorking = false;
  let due = 0;

  const work = (): void => {
    const start = performance.now();
    do survey.step();
    while (!survey.isFinished && performance.now() - start < SLICE);
    const { isFinished } = survey;
    if (isFinished || performance.now() >= due) {
      postMessage({ ...survey.findings(), isFinished } satisfies Answer);
      due = performance.now() + PAUSE;
    }
    isWorking = !isFinished;
    if (isWorking) setTimeout(work);
  };

  addEventListener("message", ({ data }: MessageEvent<Request>) => {
    if ("sandbox" in data) survey = new Survey(data.sandbox);
    else survey.turn(data.knobs);
    due = 0;
    if (!isWorking) setTimeout(work);
    isWorking = true;
  });
}
