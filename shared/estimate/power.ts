import { counted, share } from "../text/numbers.ts";

/** The trials that `bench/recovery-power.ts` adds to real readings. */
export const POWER_TRIALS = {
  responses: [0.1, 0.2, 0.3],
  households: [25, 50, 100, 200, 400],
  events: [8, 16, 28],
  hours: [17, 18, 19, 20],
  called: 0.6,
  eta: 4,
};

/** What it measured: the part of the trials that showed the habit, by response, households and events. */
export const POWER: number[][][] = [
  [
    [0, 0, 0],
    [0.05, 0.1, 0.15],
    [0, 0.15, 0.4],
    [0.1, 0.3, 0.7],
    [0.35, 0.7, 1],
  ],
  [
    [0.05, 0.05, 0.3],
    [0.2, 0.45, 0.7],
    [0.25, 0.8, 1],
    [0.55, 1, 1],
    [0.85, 1, 1],
  ],
  [
    [0.1, 0.2, 0.4],
    [0.3, 0.5, 0.95],
    [0.65, 0.85, 1],
    [0.85, 1, 1],
    [0.95, 1, 1],
  ],
];

const ENOUGH = 0.8;

/** The smallest trial that would test habit: with the households at hand if they are enough. `response` is a part of use. */
export function trialThatWouldTell(households: number, response = POWER_TRIALS.responses[0]): string {
  const row = Math.max(
    0,
    POWER_TRIALS.responses.findLastIndex((size) => size <= 1.2 * response),
  );
  const trials = POWER[row].flatMap((byEvents, at) =>
    byEvents.map((power, column) => ({
      power,
      size: POWER_TRIALS.households[at],
      events: POWER_TRIALS.events[column],
    })),
  );
  const enough = trials.filter(({ power }) => power >= ENOUGH);
  const atHand = enough.filter(({ size }) => size <= households).sort((a, b) => a.events - b.events);
  const { power, size, events } = atHand[0] ?? enough[0] ?? trials[trials.length - 1];
  return `To test it, leave ${share(1 - POWER_TRIALS.called)} of the households out of each event, at random. On real readings with a response of ${share(POWER_TRIALS.responses[row])} of use added, ${counted(size, "household")} and ${counted(events, "event")} of ${POWER_TRIALS.hours.length} hours showed a typical habit in ${power < ENOUGH ? "only " : ""}${share(power)} of trials${power < ENOUGH ? ", so plan for more" : ""}.`;
}
