/** A season in sentences, for the terminal and the page alike. */

import { amount, counted, formatCount, giniIndex, setting, share } from "../text/numbers.ts";
import { listed, shortened } from "../text/words.ts";
import { type AvailabilityCheck, EVIDENCE, type Evidence, LEAST_EVENTS } from "./availability.ts";
import type { SeasonSettings } from "./format.ts";
import { MISSED, NEAR_CAP, type SeasonSummary } from "./summary.ts";

const MOST_NAMED = 5;

function named(names: string[]): string {
  const rest = names.length > MOST_NAMED ? [`${formatCount(names.length - MOST_NAMED)} more`] : [];
  return listed([...names.slice(0, MOST_NAMED).map((name) => shortened(name, 40)), ...rest]);
}

export function moneyIn({ currency }: SeasonSettings): (value: number) => string {
  return (value) => (currency ? `${amount(value)} ${currency}` : amount(value));
}

/** Everything but what is as by default, under the names that set it. */
export function settingsSentence(settings: SeasonSettings): string {
  const { policy, alpha, eta, rhoScale, holdout, seed, hours, currency: _, ...rules } = settings;
  const others = { eta, rhoScale, ...rules, ...(holdout > 0 && { holdout, seed }), ...(hours > 1 && { hours }) };
  const values = Object.entries(others).flatMap(([key, value]) =>
    typeof value === "number" ? `${key} ${setting(value)}` : [],
  );
  return `The policy is ${policy}${alpha > 0 ? ` at alpha ${setting(alpha)}` : ""}, with ${listed(values)}.`;
}

export function unsettledSentence(events: string[]): string {
  return `${counted(events.length, "event")} ${events.length === 1 ? "is" : "are"} not yet settled: ${named(events)}. What has no figure counts as delivered in full.`;
}

export function deliverySentence({ events, delivered, requested, demand, shortfall }: SeasonSummary): string {
  if (events.length === 0) return "No event has been dispatched yet.";
  const part = requested > 0 ? ` (${share(delivered / requested)})` : "";
  const short = shortfall > 0 ? `, and ${amount(shortfall)} of that went unmet` : "";
  return `In ${counted(events.length, "event")}, consumers delivered ${amount(delivered)} of the ${amount(requested)} kWh requested${part}. The events required ${amount(demand)} kWh${short}.`;
}

export function moneySentence({ settings, payments, profit }: SeasonSummary): string {
  const money = moneyIn(settings);
  return `Payments to consumers come to ${money(payments)}, and the profit${settings.shortfallPenalty ? " after penalties" : ""} to ${money(profit)}.`;
}

export function fairnessSentence({ shareGini, gini, leastServed }: SeasonSummary): string {
  return `The Gini index is ${giniIndex(shareGini)} for shares and ${giniIndex(gini)} for kWh. The least served tenth gave ${share(leastServed)} of its capacity in a mean event.`;
}

export function capSentence({ nearCap }: SeasonSummary): string {
  if (nearCap.length === 0) return "Nobody is near a cap.";
  const have = nearCap.length === 1 ? "has" : "have";
  return `${counted(nearCap.length, "consumer")} ${have} used ${share(NEAR_CAP)} of the cap or more: ${named(nearCap.map(({ id }) => id))}.`;
}

export function stoppedSentence({ stopped, assumed, requested }: SeasonSummary): string {
  if (assumed === requested) return "Until events are settled, nothing shows who has stopped delivering.";
  if (stopped.length === 0) return `Nobody has stopped delivering, by missing ${MISSED.inARow} settled calls in a row.`;
  const have = stopped.length === 1 ? "has" : "have";
  return `${counted(stopped.length, "consumer")} ${have} stopped delivering: ${named(stopped.map(({ id }) => id))}.`;
}

const FINDINGS: Record<AvailabilityCheck["finding"], string> = {
  matches: "The model's availability has matched",
  "too high": "The model's availability has been too high",
  "too low": "The model's availability has been too low",
  "cannot tell": `It takes ${LEAST_EVENTS} events to judge the model's availability`,
};

const WITNESSES: Record<Evidence, string> = {
  reported: "devices reported",
  delivered: "consumers who were asked for all that it expected delivered",
};

export function availabilitySentences({ availability }: SeasonSummary): string[] {
  const seen = EVIDENCE.filter((evidence) => availability[evidence].events.length > 0);
  if (seen.length === 0) {
    return [
      "Nothing tests the model's availability yet. That takes devices' reports, or settled calls for all that a consumer has.",
    ];
  }
  return seen.map((evidence) => {
    const { finding, expected, actual, error, events } = availability[evidence];
    const byConsumer = expected > 0 ? ` Consumer by consumer, it was off by ${share(error / expected)}.` : "";
    return `${FINDINGS[finding]}: in ${counted(events.length, "event")}, ${WITNESSES[evidence]} ${amount(actual)} kWh against its ${amount(expected)}.${byConsumer}`;
  });
}

export function groupTable({ groups }: SeasonSummary): { header: string[]; rows: string[][] } {
  const columns = ["consumers", "capacity", "energy", "payments"] as const;
  const rows = groups.map((group) => [
    shortened(group.group, 40),
    ...columns.map((column) => (group[column] === null ? "–" : share(group[column]))),
  ]);
  return { header: ["group", ...columns], rows };
}
