import { withKernel } from "../kernel/kernel.ts";
import { inMeritOrder } from "../model/merit-order.ts";
import { between, checked } from "../model/ranges.ts";
import type { Fleet } from "../model/types.ts";
import { type OracleSolution, type OracleOptions as OracleStop, solveOracle as solve } from "../oracle/solve.ts";
import type { Consumer, ConsumerEnergy, MarketEvent, PolicyOptions, ScenarioOptions } from "../simulate/arguments.ts";
import { consumersOf, eventOf, fleetOf, marketOf, scenarioOf, strategyOf } from "../simulate/arguments.ts";
import { dispatchEvent, type EventDispatch } from "../simulate/event.ts";
import { runTrajectory, type Trajectory } from "../simulate/trajectory.ts";
import { checkOracleSize } from "../study/limits.ts";

export interface DispatchOptions extends MarketEvent, PolicyOptions {
  /** `available` is the kWh that a consumer can give in this event. Default: its capacity. */
  fleet: readonly (Omit<Consumer, "rho"> & { available?: number })[];
}

export interface DispatchResult extends Omit<EventDispatch, "energy"> {
  /** In the fleet's order. */
  dispatch: ConsumerEnergy[];
}

/** Dispatches one event. */
export function dispatch(options: DispatchOptions): DispatchResult {
  const fleet = consumersOf(options.fleet);
  const available = Float64Array.from(options.fleet, ({ available, capacity }, index) =>
    checked(`fleet[${index}].available`, available ?? capacity, between(0, capacity)),
  );
  const { energy, ...totals } = dispatchEvent({ ...fleet, available }, eventOf(options), strategyOf(options));
  return { ...totals, dispatch: fleet.id.map((id, index) => ({ id, energy: energy[index] })) };
}

/** Where each of the caller's consumers stands in merit order. */
function ranksOf(given: readonly Consumer[], sorted: Fleet): number[] {
  const ranks = new Map(sorted.id.map((id, rank) => [id, rank]));
  return given.map(({ id }) => ranks.get(id) as number);
}

export interface SimulateOptions extends PolicyOptions, ScenarioOptions {
  fleet: readonly Consumer[];
  /** In the order in which they happen. `shock` is added to every consumer's state for that event alone. Default: 0. */
  events: readonly (MarketEvent & { shock?: number })[];
}

export interface SimulateResult extends Omit<Trajectory, "consumerEnergy"> {
  /** Each consumer's total, in the fleet's order. */
  consumers: ConsumerEnergy[];
  /** The fleet's totals, event by event. */
  events: { availability: number; energy: number; profit: number }[];
}

/** Takes a fleet through a series of events under one policy, from full engagement. */
export function simulate(options: SimulateOptions): SimulateResult {
  const fleet = inMeritOrder(fleetOf(options.fleet));
  const market = marketOf(options.events);
  const shock = Float64Array.from(options.events, (event, index) =>
    checked(`events[${index}].shock`, event.shock ?? 0, between(-1, 1)),
  );
  const cell = { ...strategyOf(options), ...scenarioOf(options) };
  const events: SimulateResult["events"] = [];
  const { consumerEnergy, ...measures } = withKernel(fleet, (kernel) =>
    runTrajectory(kernel, { ...market, shock }, cell, {
      onEvent: (_, { availability, energy, profit }) => events.push({ availability, energy, profit }),
    }),
  );
  const consumers = ranksOf(options.fleet, fleet).map((rank) => ({ id: fleet.id[rank], energy: consumerEnergy[rank] }));
  return { ...measures, consumers, events };
}

export interface OracleOptions extends ScenarioOptions, OracleStop {
  fleet: readonly Consumer[];
  events: readonly MarketEvent[];
}

export interface OracleResult extends Omit<OracleSolution, "plan"> {
  /** A feasible dispatch in kWh: `plan[event][consumer]`, in the fleet's order. */
  plan: number[][];
}

/** Brackets the most profit that could be earned knowing the events and the dynamics in advance. */
export function solveOracle(options: OracleOptions): OracleResult {
  const fleet = inMeritOrder(fleetOf(options.fleet));
  const market = marketOf(options.events);
  checkOracleSize(fleet.id.length, market.price.length);
  const { plan, ...bracket } = solve(fleet, market, scenarioOf(options), options);
  const ranks = ranksOf(options.fleet, fleet);
  return { ...bracket, plan: options.events.map((_, event) => ranks.map((rank) => plan[event * ranks.length + rank])) };
}
