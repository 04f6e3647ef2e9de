/** One event at a time, with the simulator's own arithmetic. Columns are in merit order, and energies are shares. */

import { type LoadedKernel, withKernel } from "../kernel/kernel.ts";
import type { Market, Scenario, Strategy } from "../model/types.ts";
import { orderOf } from "../policies/list.ts";
import { type EventDispatch, outcomeOf } from "./event.ts";
import { briefingOf, type Programme, policyOf, rulesOf } from "./simulator.ts";
import { withPenalty } from "./trajectory.ts";

/** All that a fleet's past leaves behind. */
export interface Standing {
  state: Float64Array;
  /** Stays 0 in a programme without fatigue. */
  tiredness: Float64Array;
  served: Float64Array;
}

export interface LiveEvent {
  /** Its number from 0, and how many events the season is expected to have. */
  index: number;
  periods: number;
  price: number;
  demand: number;
  /** The coming events that are known. All of them count, whatever the programme's `lookahead`. */
  ahead?: Market;
  /** The season's earlier events, in order. */
  past?: Market;
  /** Shares on offer, in place of what the standing implies. */
  available?: Float64Array;
}

type Setting = Omit<Programme, "record">;

export function freshStanding(consumers: number): Standing {
  return {
    state: new Float64Array(consumers).fill(1),
    tiredness: new Float64Array(consumers),
    served: new Float64Array(consumers),
  };
}

function resumed<Result>(
  setting: Setting,
  { rhoScale, eta }: Scenario,
  standing: Standing,
  use: (kernel: LoadedKernel) => Result,
): Result {
  return withKernel(setting.fleet, (kernel) => {
    kernel.reset({ ...rulesOf(setting), rhoScale, eta });
    for (const name of ["state", "tiredness", "served"] as const) kernel.columns[name].set(standing[name]);
    kernel.observe(0);
    return use(kernel);
  });
}

/** After fatigue and any cap. */
export function availableShares(setting: Setting, scenario: Scenario, standing: Standing): Float64Array {
  return resumed(setting, scenario, standing, ({ columns }) => columns.available.slice());
}

/** The standing after an event in which each consumer gave `share`. */
export function advanced(setting: Setting, scenario: Scenario, standing: Standing, share: Float64Array): Standing {
  return resumed(setting, scenario, standing, (kernel) => {
    const { columns } = kernel;
    columns.share.set(share);
    kernel.settle(0);
    return { state: columns.state.slice(), tiredness: columns.tiredness.slice(), served: columns.served.slice() };
  });
}

/** Profits are after any penalty for the shortfall. */
export function dispatchLive(
  programme: Programme,
  cell: Strategy & Scenario,
  standing: Standing,
  event: LiveEvent,
): EventDispatch & { share: Float64Array } {
  const { index, demand, ahead } = event;
  const path = {
    price: Float64Array.from([event.price, ...(ahead?.price ?? [])]),
    demand: Float64Array.from([demand, ...(ahead?.demand ?? [])]),
  };
  const briefing = {
    ...briefingOf(programme, cell, path),
    index,
    past: event.past && withPenalty(event.past, programme.shortfallPenalty),
    periods: event.periods,
    lookahead: Math.max(programme.lookahead ?? 0, path.price.length - 1),
  };
  const [price] = briefing.path.price;
  return resumed(programme, cell, standing, (kernel) => {
    const { capacity, available, share } = kernel.columns;
    if (event.available) available.set(event.available);
    (policyOf(programme, cell).begin?.(kernel, briefing) ?? kernel).solve(price, demand, orderOf(cell));
    return {
      ...outcomeOf(kernel.settle(price, demand), kernel.tally(), cell),
      share: share.slice(),
      energy: share.map((part, rank) => part * capacity[rank]),
    };
  });
}
