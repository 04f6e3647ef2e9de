/** The page's numbers, from the simulator that a run uses. */

import { range } from "d3-array";
import { gainOver } from "../model/rounding.ts";
import type { Path } from "../model/types.ts";
import type { Point } from "../page/curves.ts";
import { BENCHMARK } from "../policies/list.ts";
import { type Programme, type Simulator, withSimulator } from "../simulate/simulator.ts";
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

let latest: { sandbox: Sandbox; key: string; programme: Programme } | undefined;

/** What a policy learns lasts as long as the fleet's object, so each setting has its own, and only the latest is kept. */
function programmeOf(sandbox: Sandbox, knobs: Knobs): Programme {
  const key = settingKey(knobs);
  if (latest?.sandbox !== sandbox || latest.key !== key) {
    const { fleet, record, shortfallPenalty, fatigueRate } = sandbox;
    const { fatigue, seasonCap, lookahead } = knobs;
    const programme = { fleet: { ...fleet }, record, shortfallPenalty, fatigueRate, fatigue, seasonCap, lookahead };
    latest = { sandbox, key, programme };
  }
  return latest.programme;
}

function along<Result>(sandbox: Sandbox, knobs: Knobs, path: Path, use: (run: Run) => Result): Result {
  const setting = { lambda: sandbox.lambda, eta: knobs.eta, rhoScale: knobs.rhoScale };
  return withSimulator(programmeOf(sandbox, knobs), (simulator) =>
    use(({ policy, alpha }, options) => simulator.run(path, { policy, alpha, ...setting }, options)),
  );
}

/** Greedy and the knobs' level on one path. */
export function pairOn(sandbox: Sandbox, knobs: Knobs, path: Path): Pair {
  return along(sandbox, knobs, path, (run) => {
    const [greedy, chosen] = [GREEDY, knobs].map((level) => {
      const availability = new Float64Array(path.price.length);
      const onTotals = (event: number, totals: { availability: number }): void => {
        availability[event] = totals.availability;
      };
      return { ...run(level, { onTotals }), availability };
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
