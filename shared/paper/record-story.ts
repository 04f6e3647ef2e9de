import { withKernel } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import type { Cell } from "../model/settings.ts";
import type { FleetNumbers, Market, Scenario } from "../model/types.ts";
import { runTrajectory } from "../simulate/trajectory.ts";
import type { RunResults } from "../verdict/results.ts";
import { type Propositions, propositionsAlong } from "./propositions.ts";
import { type Threshold, thresholdsAlong } from "./thresholds.ts";

/** One scenario at `focusAlpha`, on the record in its own order and without shocks. Series are kWh by event. */
export interface RecordStory extends Scenario {
  availability: Record<string, number[]>;
  /** Up to four consumers that span the costs. `rank` is the place in merit order. */
  households: { rank: number; availability: Record<string, number[]> }[];
  thresholds: Threshold[];
  propositions: Propositions;
}

/** The policy that the paper follows household by household. */
export const STORY_POLICY = "slack";

/** A run's results, with a story for each scenario. */
export interface StoriedResults extends RunResults {
  stories: RecordStory[];
}

const byPolicy = (): Record<string, number[]> => ({ greedy: [], strict: [], slack: [] });

export function recordStory(fleet: FleetNumbers, path: Market, cell: Cell, makeSolver?: SolverFactory): RecordStory {
  const last = fleet.cost.length - 1;
  const ranks = new Set([0, 1, 2, 3].map((third) => Math.round((last * third) / 3)));
  const households = [...ranks].map((rank) => ({ rank, availability: byPolicy() }));
  const availability = byPolicy();

  withKernel(fleet, (kernel) => {
    for (const policy of ["greedy", "strict", "slack"] as const) {
      runTrajectory(
        kernel,
        path,
        { ...cell, policy },
        {
          makeSolver,
          onEvent(_, totals): void {
            availability[policy].push(totals.availability);
            for (const { rank, availability: own } of households) {
              own[policy].push(kernel.columns.available[rank] * fleet.capacity[rank]);
            }
          },
        },
      );
    }
  });
  const thresholds = thresholdsAlong(fleet, path, cell, makeSolver);
  const propositions = propositionsAlong(fleet, path, cell, makeSolver);
  return { rhoScale: cell.rhoScale, eta: cell.eta, availability, households, thresholds, propositions };
}
