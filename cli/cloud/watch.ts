import { DEFAULT_STACK } from "../../shared/cloud/deployment.ts";
import type { CloudEvent } from "../../shared/cloud/events.ts";
import type { FetchOptions } from "../../shared/cloud/options.ts";
import { commandFor, formatDollars } from "../../shared/cloud/wording.ts";
import { counted, formatCount, formatDuration } from "../../shared/text/numbers.ts";
import { describeRun } from "../common/prepare-run.ts";
import { interruptible, showProgress } from "../common/progress.ts";
import { cautions, nextSteps, THROTTLING } from "./messages.ts";

/** Shows how some work in the cloud is getting on, and on Ctrl-C says what becomes of it: at first, `consequence`. */
export function watching<Result>(
  flags: FetchOptions,
  consequence: string,
  work: (onEvent: (event: CloudEvent) => void) => Promise<Result>,
): Promise<Result> {
  const startSimulating = () => showProgress("Simulating in the cloud");
  let simulating = startSimulating();
  const downloading = showProgress("Downloading");
  let warned = false;

  const onEvent = (event: CloudEvent): void => {
    switch (event.step) {
      case "joined":
        console.error(describeRun(event.prepared));
        console.error("This run is already going in the cloud, so it is not started again.");
        break;
      case "quoted": {
        const { prepared, offer, shardsDone } = event;
        console.error(describeRun(prepared));
        if (shardsDone > 0)
          console.error(`Resuming: ${formatCount(shardsDone)} of ${counted(prepared.size.shards, "shard")} are done.`);
        const quote = `about ${formatDuration(offer.seconds)} and ${formatDollars(offer.dollars)}`;
        console.error(`Likely: ${quote} on the stack ${flags.stack ?? DEFAULT_STACK}`);
        for (const line of cautions(offer)) console.error(line);
        break;
      }
      case "starting":
        consequence = `Run ${event.id} may have started.\n${nextSteps(event.id, flags)}`;
        break;
      case "started":
        consequence = `Run ${event.id} goes on in the cloud.\n${nextSteps(event.id, flags)}`;
        break;
      case "simulating":
        if (event.throttled && !warned) {
          simulating.stop();
          console.error(THROTTLING);
          [simulating, warned] = [startSimulating(), true];
        }
        simulating.update(event.shardsDone, event.shards);
        break;
      case "downloading":
        consequence = `The run has finished, and its results are safe in the cloud. To download them: ${commandFor("fetch", event.id, { ...flags, out: event.folder })}`;
        simulating.stop();
        if (event.done > 0) downloading.update(event.done, event.files);
    }
  };
  const stop = (): void => {
    simulating.stop();
    downloading.stop();
  };
  return interruptible(
    () => consequence,
    () => work(onEvent),
    { stop },
  );
}
