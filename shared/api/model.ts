import { dispatchEvent, type EventDispatch } from "../dispatch/event.ts";
import { inMeritOrder } from "../dispatch/merit-order.ts";
import { withKernel } from "../kernel/kernel.ts";
import { runTrajectory, type Trajectory } from "../simulate/trajectory.ts";
import { between, checked, consumersOf, eventOf, fleetOf, marketOf, ruleOf, scenarioOf } from "./arguments.ts";
import type { Consumer, ConsumerEnergy, MarketEvent, PolicyOptions, ScenarioOptions } from "./types.ts";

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
  const { energy, ...totals } = dispatchEvent({ ...fleet, available }, eventOf(options), ruleOf(options));
  return { ...totals, dispatch: fleet.id.map((id, index) => ({ id, energy: energy[index] })) };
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
  const cell = { ...ruleOf(options), ...scenarioOf(options) };
  const events: SimulateResult["events"] = [];
  const { consumerEnergy, ...measures } = withKernel(fleet, (kernel) =>
    runTrajectory(kernel, { ...market, shock }, cell, {
      onEvent: (_, { availability, energy, profit }) => events.push({ availability, energy, profit }),
    }),
  );
  const ranks = new Map(fleet.id.map((id, rank) => [id, rank]));
  const consumers = options.fleet.map(({ id }) => ({ id, energy: consumerEnergy[ranks.get(id) as number] }));
  return { ...measures, consumers, events };
}
