/** The `model` method's results in sentences, which the terminal, the summary and the page share. */

import { sum } from "d3-array";
import { amount, counted, formatCount, percent, share, signed, significant, span } from "../text/numbers.ts";
import { capitalised, listed, printable } from "../text/words.ts";
import type { Estimate, ModelEstimate } from "./model/estimate.ts";
import { FEWEST_DAYS, type Obstacle } from "./model/findings.ts";
import { ETA_RANGE } from "./model/fit.ts";
import { FEW_HOURS, OUTCOMES, PLACEHOLDER_RHO } from "./model/fleet.ts";
import { trialThatWouldTell } from "./power.ts";

export const QUESTIONS = {
  response: "Do households respond?",
  habit: "Does dispatch build a habit?",
  fatigue: "Do they tire?",
};

export type Question = keyof typeof QUESTIONS;

const OBSTACLES: Record<Obstacle, string> = {
  "no events":
    "No household was called in an hour that the readings cover. Check the events' dates, or --price-column.",
  "no baseline":
    "No household that was called has readings both in an event and on three days without one. Add readings from days without events.",
  "few days": `There are fewer than ${FEWEST_DAYS} days to tell a response from the weather by. Use a longer record.`,
  "no response": "It cannot be seen without a response.",
  "same history":
    "Those who were called were called every time, and no change of price moved them, so all have the same history.",
  "few events": `There are fewer than ${FEWEST_DAYS} days with an event.`,
};

export const twoDigits = (value: number): string => significant(value, 2);
export const hundredths = (value: number): string => value.toFixed(2);

export function withInterval({ value, interval: [low, high] }: Estimate, format = twoDigits): string {
  return `${format(value)} (95% interval ${span(low, high, format)})`;
}

/** Why each finding is what it is. */
export function reasonsOf(estimate: ModelEstimate): Record<Question, string> {
  const { findings, fitted, measured } = estimate;
  const { response, habit, fatigue } = findings;
  const events = counted(measured.placebo.days.filter(({ isEvent }) => isEvent).length, "event day");
  const size = response.status === "untestable" ? undefined : response.effect.size;

  const ofResponse = (): string => {
    if (response.status === "untestable") return OBSTACLES[response.obstacle];
    const { size, error } = response.effect;
    const seen = `On ${events}, the ${counted(measured.called.length, "household")} called used ${percent(Math.abs(size))} ${size < 0 ? "more" : "less"} than expected, give or take ${percent(error)}.`;
    if (response.isShared)
      return `${seen} But those who were not called used less too, and the two cannot be told apart.`;
    if (response.isLone) return `${seen} That comes from too few of them to rule out a change in how they lived.`;
    if (response.status === "not shown")
      return `${seen} ${size < 0 ? "That is no reduction." : "Days differ that much by chance."}`;
    return measured.comparedPart >= 0.5
      ? seen
      : `${seen} With no uncalled households to compare, anything else that lowers load on event days would look the same.`;
  };
  const ofHabit = (): string => {
    if (habit.status === "untestable")
      return `${OBSTACLES[habit.obstacle]} ${trialThatWouldTell(measured.homes.length, size)}`;
    if (!fitted?.eta || !fitted.meanRho)
      return "Households that gave more lately gave no more afterwards than chance would explain. A weak habit may still be there.";
    const bound = fitted.eta.interval[1] >= ETA_RANGE[1] ? ` The search for η ends at ${ETA_RANGE[1]}.` : "";
    return `Households that gave more lately gave more afterwards. η is ${withInterval(fitted.eta)} and the mean ρ ${withInterval(fitted.meanRho, hundredths)}.${bound}`;
  };
  const ofFatigue = (): string => {
    if (fatigue.status === "untestable") return OBSTACLES[fatigue.obstacle];
    const found = fitted?.fatigue as Estimate;
    return fatigue.status === "shown"
      ? `Long use lowered what households gave. Fatigue is ${withInterval(found, hundredths)}.`
      : `Long use lowered what households gave by no more than chance would explain. The data allow a fatigue of up to ${hundredths(found.interval[1])}.`;
  };
  return { response: ofResponse(), habit: ofHabit(), fatigue: ofFatigue() };
}

export function findingLines(estimate: ModelEstimate): string[] {
  const reasons = reasonsOf(estimate);
  return (Object.keys(QUESTIONS) as Question[]).map(
    (name) => `${QUESTIONS[name]} ${capitalised(estimate.findings[name].status)}. ${reasons[name]}`,
  );
}

export function fleetLine({ households, fitted }: ModelEstimate): string | undefined {
  if (!fitted) return undefined;
  const kept = households.filter(({ outcome }) => outcome === "kept");
  return `The fleet has ${formatCount(kept.length)} of ${counted(households.length, "household")}, and a capacity in kWh of ${withInterval(fitted.capacity, amount)}.`;
}

export function placeboLine({ measured: { placebo } }: ModelEstimate): string | undefined {
  const { model, tenInTen, days } = placebo;
  if (Number.isNaN(model.bias)) return undefined;
  const quiet = days.filter(({ isEvent }) => !isEvent).length;
  const where =
    quiet > 0 ? `On ${counted(quiet, "quiet day")}` : "With no quiet days, on households that were not called";
  return `Placebo: ${where.toLowerCase()}, the baseline has a bias of ${signed(model.bias, percent)} and misses a household's hour by ${share(model.hourlyError)}; the usual 10-in-10 has ${signed(tenInTen.bias, percent)} and ${share(tenInTen.hourlyError)}.`;
}

/** What a reader of the fleet must know. */
export function caveats({ households, fitted, findings, measured }: ModelEstimate): string[] {
  const kept = households.filter(({ outcome }) => outcome === "kept");
  const pooled = kept.filter(({ isPooled }) => isPooled);
  const dropped = (["no_use", "no_capacity"] as const).map((kind) => {
    const count = households.filter(({ outcome }) => outcome === kind).length;
    return count > 0 && `${formatCount(count)} left out: ${OUTCOMES[kind]}.`;
  });
  const spikes = sum(measured.homes, (home) => (home.isDead ? 0 : home.spikes));
  const total = sum(kept, ({ capacity }) => capacity);
  const large = kept.filter(({ capacity }) => (capacity as number) > total * Math.max(0.05, 5 / kept.length));
  const hasPrices = measured.series.some(({ price }) => !Number.isNaN(price[0]));
  const ofFleet = fitted && [
    pooled.length > 0 &&
      `${formatCount(pooled.length)} with fewer than ${FEW_HOURS} called hours ${pooled.length === 1 ? "has" : "have"} pooled values, and ${share(sum(pooled, ({ capacity }) => capacity) / total)} of the capacity.`,
    large.length > 0 &&
      `${share(sum(large, ({ capacity }) => capacity) / total)} of the capacity is that of ${listed(large.map(({ id }) => printable(id)))}.`,
    !hasPrices &&
      "The events have no price, so every cost is 0. Put what you pay per kWh into the calendar or the fleet.",
    hasPrices &&
      fitted.hesitation === undefined &&
      "No effect of price is shown, so each cost is the lowest incentive that the household was paid.",
    !fitted.eta &&
      `No habit is shown, so there is no η, and every ρ is a stand-in of ${PLACEHOLDER_RHO}. Half of the worlds have no habit.`,
    fitted.eta &&
      !fitted.fadesUncalled &&
      "Engagement did not fade while other households were called. In the simulator it does, so a study may overstate what fairness earns.",
    (findings.habit.status === "shown" || findings.fatigue.status === "shown") &&
      "These are causes only if calls and prices were dealt out at random, not chosen for the household.",
  ];
  return [
    ...dropped,
    spikes > 0 && `Clipped ${counted(spikes, "reading")} far above the household's others.`,
    ...(ofFleet || []),
  ].filter((line) => typeof line === "string");
}
