/** The slow part of the page, in steps short enough for a worker to notice a moved slider between them. */

import { mean, range } from "d3-array";
import type { Point } from "../page/curves.ts";
import { FAIR_POLICIES } from "../policies/list.ts";
import { recordPath, replicationPath } from "../simulate/paths.ts";
import { type Band, bandOf } from "../verdict/bands.ts";
import type { Knobs, Sandbox } from "./sandbox.ts";
import { curvesOn, type Pair, pairOn, type Season, settingKey } from "./seasons.ts";

export const READINGS = ["gain", "payments", "shortfall", "shareGini", "leastServed"] as const;
export type Reading = (typeof READINGS)[number];

export type Bands = Record<Reading, Band> & { availability: Band[] };

export interface Resampled extends Pair<Bands> {
  /** Means, in the order of `FAIR_POLICIES`. */
  curves: Point[][];
  /** How many replications the bands and the curves rest on so far. */
  done: { bands: number; curves: number };
}

export interface Findings {
  knobs: Knobs;
  /** On the record, in the order of `FAIR_POLICIES`. */
  curves: Point[][];
  resampled?: Resampled;
}

function bandsOf(seasons: Season[]): Bands {
  const over = (value: (season: Season) => number): Band => bandOf(new Float64Array(seasons.map(value)));
  const readings = READINGS.map((reading) => [reading, over((season) => season[reading])]);
  const availability = range(seasons[0].availability.length).map((event) =>
    over((season) => season.availability[event]),
  );
  return { ...Object.fromEntries(readings), availability };
}

export class Survey {
  private readonly sandbox: Sandbox;
  private knobs: Knobs;
  private onRecord: Point[][] | undefined;
  /** By replication. */
  private curves: Point[][][] = [];
  private pairs: Pair[] = [];

  constructor(sandbox: Sandbox) {
    this.sandbox = sandbox;
    this.knobs = sandbox.start;
  }

  /** Curves pass through every level, so a change of level keeps them. */
  turn(knobs: Knobs): void {
    if (settingKey(knobs) !== settingKey(this.knobs)) [this.onRecord, this.curves] = [undefined, []];
    this.pairs = [];
    this.knobs = knobs;
  }

  get isFinished(): boolean {
    return Math.min(this.pairs.length, this.curves.length) === this.sandbox.replications;
  }

  /** The record comes first. Then the chosen level runs ahead of the curves, which take twenty times as long. */
  step(): void {
    const { sandbox, knobs, pairs, curves } = this;
    const { record, sampling, replications } = sandbox;
    if (!this.onRecord) this.onRecord = curvesOn(sandbox, knobs, recordPath(record, sampling), FAIR_POLICIES);
    else if (pairs.length < Math.min(replications, 20 * curves.length)) {
      pairs.push(pairOn(sandbox, knobs, replicationPath(record, sampling, pairs.length)));
    } else curves.push(curvesOn(sandbox, knobs, replicationPath(record, sampling, curves.length), FAIR_POLICIES));
  }

  /** After at least one step. */
  findings(): Findings {
    const { knobs, pairs, curves } = this;
    const found = { knobs, curves: this.onRecord as Point[][] };
    if (pairs.length === 0) return found;
    const meanPoint = (policy: number, level: number): Point => ({
      x: mean(curves, (path) => path[policy][level].x) as number,
      y: mean(curves, (path) => path[policy][level].y) as number,
    });
    const resampled = {
      greedy: bandsOf(pairs.map(({ greedy }) => greedy)),
      chosen: bandsOf(pairs.map(({ chosen }) => chosen)),
      curves: curves[0].map((points, policy) => points.map((_, level) => meanPoint(policy, level))),
      done: { bands: pairs.length, curves: curves.length },
    };
    return { ...found, resampled };
  }
}
