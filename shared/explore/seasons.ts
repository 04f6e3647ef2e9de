/** The page's numbers, from the simulator that a run uses. */

import { range } from "d3-array";
import { gainOver } from "../model/rounding.ts";
import type { Path } from "../model/types.ts";
import type { Point } from "../page/curves.ts";
import { BENCHMARK } from "../policies/list.ts";
import { type Simulator, withSimulator } from "../simulate/simulator.ts";
import type { Trajectory } from "../simulate/trajectory.ts";
import type { LevelName } from "../verdict/format.ts";
import type { Knobs, Sandbox } from "./sandbox.ts";

const ALPHAS = range(1, 11).map((tenth) => tenth / 10);
const GREEDY = { policy: BENCHMARK, alpha: 0 };

export interface Season extends Trajectory {
  gain: number;
  /** The fleet's kWh, by event. */
  availability: Float64Array;
}

export interface Pair<Of = Season> {
  greedy: Of;
  chosen: Of;
}

/** Equal for knobs that differ only in the level. */
export const settingKey = ({ eta, rhoScale, fatigue, seasonCap, lookahead }: Knobs): string =>
  [eta, rhoScale, fatigue, seasonCap, lookahead].join();

type Run = (level: LevelName, options?: Parameters<Simulator["run"]>[2]) => Trajectory;

function along<Result>(sandbox: Sandbox, knobs: Knobs, path: Path, use: (run: Run) => Result): Result {
  const { fleet, record, shortfallPenalty, fatigueRate, lambda } = sandbox;
  const { eta, rhoScale, fatigue, seasonCap, lookahead } = knobs;
  return withSimulator({ fleet, record, shortfallPenalty, fatigueRate, fatigue, seasonCap, lookahead }, (simulator) =>
    use(({ policy, alpha }, options) => simulator.run(path, { policy, alpha, lambda, eta, rhoScale }, options)),
  );
}

/** Greedy and the knobs' level on one path. */
export function pairOn(sandbox: Sandbox, knobs: Knobs, path: Path): Pair {
  return along(sandbox, knobs, path, (run) => {
    const [greedy, chosen] = [GREEDY, knobs].map((level) => {
      const availability = new Float64Array(path.price.length);
      const onEvent = (event: number, totals: { availability: number }): void => {
        availability[event] = totals.availability;
      };
      return { ...run(level, { onEvent }), availability };
    });
    return { greedy: { ...greedy, gain: 0 }, chosen: { ...chosen, gain: gainOver(greedy.profit, chosen.profit) } };
  });
}

/** For each policy, its gain against its Gini index of shares as α goes from 0 to 1. */
export function curvesOn(sandbox: Sandbox, knobs: Knobs, path: Path, policies: string[]): Point[][] {
  return along(sandbox, knobs, path, (run) => {
    const greedy = run(GREEDY);
    const pointOf = ({ shareGini, profit }: Trajectory): Point => ({
      x: shareGini,
      y: gainOver(greedy.profit, profit),
    });
    return policies.map((policy) => [greedy, ...ALPHAS.map((alpha) => run({ policy, alpha }))].map(pointOf));
  });
}
