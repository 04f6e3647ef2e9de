import type { FleetNumbers, Rules, Scenario, Strategy, WorldParameter } from "./types.ts";

export const RESAMPLING = ["bootstrap", "permutation", "block", "chronological"] as const;

/** How a study's paths are drawn. */
export interface Sampling {
  resample: (typeof RESAMPLING)[number];
  blockLength: number;
  periods: number;
  seed: number;
  shockSd: number;
}

/**
 * A study's keys with their defaults filled in, less those that only say how to read its inputs. Lists ascend. Keys
 * that go beyond the paper's model are there only if the study gives them.
 */
export interface Settings extends Sampling, Rules {
  replications: number;
  policies: string[];
  alpha: number[];
  rhoScale: number[];
  eta: number[];
  lambda: number;
  focusAlpha: number;
  solver: "exact" | "highs";
  oracle: boolean;
  oracleReplications: number;
  currency?: string;
  /** How many coming events the operator knows. */
  lookahead?: number;
  /** By group: the least part of the payments that it should get. */
  groupFloor?: Record<string, number>;
  /** The range of each parameter that is not known. */
  uncertain?: Partial<Record<WorldParameter, [number, number]>>;
  /** The name of the user's table of worlds. */
  worlds?: string;
}

/** Settings as JSON can hold them, and as a study file may give them. */
export type StoredSettings = Omit<Settings, "lambda"> & { lambda: number | "infinite" };

export function storedSettings(settings: Settings): StoredSettings {
  return { ...settings, lambda: Number.isFinite(settings.lambda) ? settings.lambda : "infinite" };
}

export function restoredSettings(stored: StoredSettings): Settings {
  return { ...stored, lambda: stored.lambda === "infinite" ? Number.POSITIVE_INFINITY : stored.lambda };
}

/** Whether each replication has a world of its own. Such a study has one scenario: what the operator assumes. */
export function isUncertain({ uncertain, worlds }: Pick<Settings, "uncertain" | "worlds">): boolean {
  return uncertain !== undefined || worlds !== undefined;
}

/** For the Oracle and for the paper's claims: what a study has that they do not cover, as in "a season cap". */
export function notCovered(settings: Settings, fleet?: FleetNumbers): { oracle: string[]; claims: string[] } {
  const capped = settings.seasonCap !== undefined || fleet?.seasonCap?.some((cap) => !Number.isNaN(cap));
  const oracle = [
    ...(capped ? ["a season cap"] : []),
    ...(settings.fatigue ? ["fatigue"] : []),
    ...(isUncertain(settings) ? ["uncertain parameters"] : []),
  ];
  // To the Oracle, a penalty is only a higher price.
  return { oracle, claims: [...oracle, ...(settings.shortfallPenalty ? ["a shortfall penalty"] : [])] };
}

/** One point of the grid. */
export interface Cell extends Strategy, Scenario {}

export function scenariosOf({ rhoScale, eta }: Settings): Scenario[] {
  return rhoScale.flatMap((scale) => eta.map((curvature) => ({ rhoScale: scale, eta: curvature })));
}

function cellsAt(settings: Settings, alphas: number[]): Cell[] {
  const { policies, lambda } = settings;
  return scenariosOf(settings).flatMap((scenario): Cell[] => [
    { policy: "greedy", alpha: 0, lambda, ...scenario },
    ...policies.flatMap((policy) => alphas.map((alpha) => ({ policy, alpha, lambda, ...scenario }))),
  ]);
}

/** The grid, scenario by scenario, each with `greedy` first. */
export function cellsOf(settings: Settings): Cell[] {
  return cellsAt(settings, settings.alpha);
}

/** The cells that are followed event by event and consumer by consumer. */
export function focusCellsOf(settings: Settings): Cell[] {
  return cellsAt(settings, [settings.focusAlpha]);
}

export function sameScenario(a: Scenario, b: Scenario): boolean {
  return a.rhoScale === b.rhoScale && a.eta === b.eta;
}

/**
 * A checked study. `periods` still waits for the market, and `policies` for the plug-ins. In an uncertain study, an
 * empty `rhoScale` or `eta` waits for the worlds.
 */
export interface Study extends Omit<Settings, "periods"> {
  fleet: string;
  market: string;
  priceColumn: string;
  demandColumn: string;
  priceScale: number;
  demandScale: number;
  decimal?: "." | ",";
  encoding?: string;
  sheet?: string;
  periods?: number;
}
