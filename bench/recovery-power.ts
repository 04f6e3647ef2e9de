import { mean, range, shuffler } from "d3-array";
import { habitEffect } from "../shared/estimate/model/effects.ts";
import { LEVELS, responseFinding } from "../shared/estimate/model/findings.ts";
import { firstGuess } from "../shared/estimate/model/fit.ts";
import { measure } from "../shared/estimate/model/measure.ts";
import { exceedsChance } from "../shared/estimate/model/regression.ts";
import { POWER_TRIALS } from "../shared/estimate/power.ts";
import { randomStream } from "../shared/simulate/random.ts";
import { type Design, type Readings, withEvents } from "./recovery-trials.ts";

const DRAWS = 20;

/** `POWER`, measured on households drawn from the readings. Only the tests of response and habit are run, without the fit. */
export function powerTable(readings: Readings, seed: string): string {
  const { responses, households, events, ...common } = POWER_TRIALS;
  const power = (count: number, design: Design): number | undefined =>
    mean(range(DRAWS), (draw) => {
      const name = [seed, "power", count, design.response, design.events, draw].join("/");
      const loads = shuffler(randomStream(name).uniform)([...readings.loads]).slice(0, count);
      const { trial } = withEvents({ ...readings, loads }, design, name);
      const measured = measure(trial, () => undefined);
      const response = responseFinding(measured, trial);
      if (response.status !== "shown") return 0;
      const guess = firstGuess({ hasHabit: true, pricesMatter: false, response: response.effect.size });
      const habit = habitEffect(measured.series, { guess, expectedUse: measured.expectedUse });
      return Number(habit !== undefined && exceedsChance(habit, LEVELS.habit));
    });
  return JSON.stringify(
    responses.map((response) =>
      households.map((count) => events.map((days) => power(count, { ...common, response, events: days }))),
    ),
  );
}
