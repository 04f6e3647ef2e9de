import { median } from "d3-array";
import type { Cell } from "../model/settings.ts";
import { type Fleet, type Market, type Rules, WORLD_PARAMETERS, type WorldParameter } from "../model/types.ts";
import { rulesOf } from "../simulate/simulator.ts";
import { decisionOf } from "../verdict/decision/decision.ts";
import type { Decision } from "../verdict/decision/format.ts";
import { leadScenario } from "../verdict/scenarios.ts";
import { readResults } from "./results.ts";

/** A run's choice, with all that it takes to put it into practice. */
export interface ChosenPlan extends Pick<Decision, "run" | "periods" | "synthetic" | "currency"> {
  decision: Decision;
  /** The best that meets any group floor. Its scenario is what the study assumed; of a grid, the one that stands for the run. */
  cell: Cell;
  rules: Rules;
  lookahead: number;
  /** The worlds' median factors, where they are far from the 1 that the fleet and market stand for. */
  offFactors: [WorldParameter, number][];
  /** In merit order. */
  fleet: Fleet;
  market: Market;
}

/** The decision is made again from the tables, since runs of format 1 have stored none. */
export async function chosenPlan(folder: string): Promise<ChosenPlan> {
  const results = await readResults(folder);
  const { settings, fleet, market } = results;
  const decision = decisionOf(results);
  const { run, floor, periods, synthetic, currency } = decision;
  const { policy, alpha } = floor?.met ? floor.level : decision;
  const { rhoScale, eta } = leadScenario(decision.scenarios);
  const cell = { policy, alpha, lambda: settings.lambda, rhoScale, eta };
  const [rules, lookahead] = [rulesOf(settings), settings.lookahead ?? 0];
  const offFactors = WORLD_PARAMETERS.filter((name) => name.endsWith("Factor"))
    .map((name): [WorldParameter, number] => [name, median(results.worlds?.values[name] ?? []) ?? 1])
    .filter(([, factor]) => Math.abs(factor - 1) > 0.1);
  return { offFactors, run, decision, cell, rules, lookahead, periods, fleet, market, synthetic, currency };
}
