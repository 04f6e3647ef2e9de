import type { Policy } from "../policies/list.ts";

export interface Consumer {
  id: string;
  /** Money per kWh. */
  cost: number;
  /** kWh per event. */
  capacity: number;
  /** How fast engagement follows dispatch: above 0, at most 1. */
  rho: number;
}

export interface MarketEvent {
  /** Money per kWh. */
  price: number;
  /** The required energy in kWh. */
  demand: number;
}

export interface PolicyOptions {
  policy: Policy;
  /** The fairness level, from 0 to 1. Required unless the policy is `greedy`. */
  alpha?: number;
  /** What `slack` charges itself per unit of extra spread. Default: `Infinity`. */
  lambda?: number;
}

export interface ScenarioOptions {
  /** Multiplies every consumer's `rho`, up to 1. Default: 1. */
  rhoScale?: number;
  /** The curvature of availability in engagement. Default: 6. */
  eta?: number;
}

export interface ConsumerEnergy {
  id: string;
  /** kWh */
  energy: number;
}
