/** The plain data that every layer shares. The paper's symbols are given once, here. */

/** Consumers as columns. Solvers need them in merit order: see `inMeritOrder`. */
export interface Fleet {
  id: string[];
  /** c: money per kWh. */
  cost: Float64Array;
  /** B: kWh per event, above 0. */
  capacity: Float64Array;
  /** ρ: how fast engagement follows dispatch, in (0, 1]. */
  rho: Float64Array;
  /** Each consumer's own cap on its served total. NaN leaves the programme's in force. */
  seasonCap?: Float64Array;
  group?: string[];
}

/** What simulating needs of a fleet. */
export type FleetNumbers = Omit<Fleet, "id" | "group">;

/** Events as columns, in the order in which they happen. */
export interface Market {
  /** π: money per kWh. */
  price: Float64Array;
  /** D̄: the energy that the event requires, in kWh. */
  demand: Float64Array;
}

/** Events with their shocks σ; none means all 0. */
export interface Path extends Market {
  shock?: Float64Array;
}

/** How to dispatch an event. */
export interface Strategy {
  /** The name of a policy. */
  policy: string;
  /** α in [0, 1]: the part of the greedy spread of shares that must go. */
  alpha: number;
  /** λ: what `slack` charges itself per unit of extra spread. May be `Infinity`. */
  lambda: number;
}

/** How availability follows dispatch. */
export interface Scenario {
  /** Multiplies every consumer's ρ, up to 1. */
  rhoScale: number;
  /** η: the curvature of availability in the state. */
  eta: number;
}

export const DEFAULT_SCENARIO: Scenario = { rhoScale: 1, eta: 6 };

/** A programme's rules. Without any, the model is the paper's. */
export interface Rules {
  /** The most that a consumer's shares may add up to. */
  seasonCap?: number;
  /** Money per kWh of required energy that is not delivered. */
  shortfallPenalty?: number;
  /** The part of its availability that a wholly tired consumer loses. */
  fatigue?: number;
  /** How fast tiredness follows dispatch. */
  fatigueRate?: number;
}

export const DEFAULT_RULES = { shortfallPenalty: 0, fatigue: 0, fatigueRate: 0.1 } as const;

export const WORLD_PARAMETERS = [
  "eta",
  "rhoScale",
  "fatigue",
  "costFactor",
  "capacityFactor",
  "priceFactor",
  "demandFactor",
] as const;
export type WorldParameter = (typeof WORLD_PARAMETERS)[number];

/** What is really so, where that differs from what the operator assumes. The factors multiply the tables. */
export type World = Partial<Record<WorldParameter, number>>;

export interface Interval {
  low: number;
  high: number;
}
