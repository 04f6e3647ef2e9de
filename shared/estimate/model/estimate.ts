import { mean, sum } from "d3-array";
import { dynamicsOf, type Finding, type ResponseFinding, responseFinding, untestable } from "./findings.ts";
import type { Fit } from "./fit.ts";
import { fleetOf, type Household, unfitted } from "./fleet.ts";
import { type Runner, runHere } from "./jobs.ts";
import { type Measured, measure } from "./measure.ts";
import { type Pause, pausesOf } from "./pauses.ts";
import type { Trial } from "./trial.ts";
import { type EstimatedWorld, type Interval, intervalOf, worldsOf } from "./worlds.ts";

export interface Estimate {
  value: number;
  /** 95%. */
  interval: Interval;
}

/** What is known once households are shown to respond. */
export interface Fitted {
  /** These two only if habit is shown. */
  eta?: Estimate;
  meanRho?: Estimate;
  /** In kWh, of all the fleet's rows. */
  capacity: Estimate;
  /** Unless it is untestable. */
  fatigue?: Estimate;
  /** Only if responses rise with price. */
  hesitation?: number;
  fadesUncalled: boolean;
  worlds: EstimatedWorld[];
  pauses: Pause[];
  profile: Fit["profile"];
}

export interface ModelEstimate {
  measured: Measured;
  findings: { response: ResponseFinding; habit: Finding; fatigue: Finding };
  households: Household[];
  fitted?: Fitted;
}

export async function estimateModel(
  trial: Trial,
  run: Runner = runHere,
  onProgress: (part: number) => void = () => undefined,
): Promise<ModelEstimate> {
  const measured = measure(trial, (part) => onProgress(part / 2));
  const response = responseFinding(measured, trial);
  const withoutFleet = (response: ResponseFinding): ModelEstimate => {
    const findings = { response, habit: untestable("no response"), fatigue: untestable("no response") };
    return { measured, findings, households: unfitted(measured) };
  };
  if (response.status !== "shown") return withoutFleet(response);

  const { fit, withHabit, habit, fatigue } = await dynamicsOf(measured, response.effect.size, run, (part) =>
    onProgress((1 + part) / 2),
  );
  const { households, doubt } = fleetOf(measured, fit, trial);
  const kept = households.filter(({ outcome }) => outcome === "kept");
  // The mean response then came from a few odd hours, which the fit sets aside.
  if (kept.length === 0) return withoutFleet({ ...response, status: "not shown", isLone: true });
  const worlds = worldsOf({ fit, withHabit, series: measured.series, capacity: doubt });
  const estimate = (value: number, inWorld: (world: EstimatedWorld) => number): Estimate => {
    const [low, high] = intervalOf(worlds, inWorld);
    return { value, interval: [Math.min(low, value), Math.max(high, value)] };
  };
  const [capacity, rho] = [sum(kept, (one) => one.capacity), mean(kept, (one) => one.rho) as number];
  const tiring = estimate(fit.guess.fatigue, (world) => world.fatigue);
  // The test is the stricter of the two, and an interval must not claim what it does not show.
  if (fatigue.status !== "shown") tiring.interval[0] = 0;
  const fitted: Fitted = {
    ...(habit.status === "shown" && {
      eta: estimate(fit.guess.eta, ({ eta }) => eta),
      meanRho: estimate(rho, ({ rhoScale }) => Math.min(1, rho * rhoScale)),
    }),
    capacity: estimate(capacity, ({ capacityFactor }) => capacity * capacityFactor),
    fatigue: fatigue.status === "untestable" ? undefined : tiring,
    hesitation: fit.pricing?.hesitation,
    fadesUncalled: fit.guess.fadesUncalled,
    worlds,
    pauses: pausesOf(measured, fit.households),
    profile: withHabit?.profile ?? [],
  };
  return { measured, findings: { response, habit, fatigue }, households, fitted };
}
