import type { FleetNumbers, Scenario } from "../model/types.ts";
import { COLUMN_NAMES, EVENT, type Instance, instantiate } from "./instance.ts";
import { type EventColumns, NO_SPREAD, type Order } from "./solver.ts";

export interface KernelColumns extends EventColumns {
  /** S: each consumer's engagement. */
  state: Float64Array;
  /** Each consumer's shares, summed over the events since `reset`. */
  served: Float64Array;
}

/** The totals of the event last settled, in kWh, money and shares. */
export interface EventTotals {
  availability: number;
  energy: number;
  profit: number;
  spread: number;
  greedyEnergy: number;
  greedyProfit: number;
  greedySpread: number;
  reallocation: number;
}

export function zeroTotals(): EventTotals {
  return {
    availability: 0,
    energy: 0,
    profit: 0,
    spread: 0,
    greedyEnergy: 0,
    greedyProfit: 0,
    greedySpread: 0,
    reallocation: 0,
  };
}

/** A fleet in merit order, stepped through events: `observe`, then `solve`, then `settle`. */
export interface Kernel {
  /** Live views: valid only while the kernel is borrowed. */
  readonly columns: KernelColumns;
  /** Starts a trajectory: every state 1, nothing served. */
  reset(scenario: Scenario): void;
  /** Sets `available` from `state`. */
  observe(shock: number): void;
  /** Sets `greedy` and `share` from `available`, exactly. Another solver may write them instead, but not as well. */
  solve(price: number, demand: number, order: Order): void;
  /** Moves `state` and `served` on by `share`. The next event overwrites the result. */
  settle(price: number): Readonly<EventTotals>;
}

/** A class, so that the calls in the event loop stay the same functions from one trajectory to the next. */
class LoadedKernel implements Kernel {
  readonly columns: KernelColumns & { rho: Float64Array };
  private readonly instance: Instance;
  private readonly rho: Float64Array;
  private readonly event: Float64Array;
  private readonly totals = zeroTotals();
  /** Whether the dispatch in the columns is the kernel's own, whose totals it knows already. */
  private solved = false;

  constructor(instance: Instance, { cost, capacity, rho }: FleetNumbers) {
    instance.resize(cost.length);
    const view = (address: WebAssembly.Global, length: number): Float64Array =>
      new Float64Array(instance.memory.buffer, address.value, length);
    const columns = COLUMN_NAMES.map((name) => [name, view(instance[name], cost.length)]);
    this.columns = Object.fromEntries(columns);
    this.columns.cost.set(cost);
    this.columns.capacity.set(capacity);
    instance.prepare();
    this.instance = instance;
    this.rho = rho;
    this.event = view(instance.event, Object.keys(EVENT).length);
    this.event[EVENT.noSpread] = NO_SPREAD;
  }

  reset({ rhoScale, eta }: Scenario): void {
    const { rho, state, served } = this.columns;
    for (let i = 0; i < rho.length; i++) rho[i] = Math.min(1, this.rho[i] * rhoScale);
    state.fill(1);
    served.fill(0);
    this.event[EVENT.eta] = eta;
  }

  observe(shock: number): void {
    this.event[EVENT.shock] = shock;
    this.instance.observe();
    this.solved = false;
  }

  solve(price: number, demand: number, { method, alpha, lambda }: Order): void {
    const { event } = this;
    event[EVENT.price] = price;
    event[EVENT.demand] = demand;
    event[EVENT.alpha] = alpha;
    event[EVENT.lambda] = lambda;
    this.instance.solve(method);
    this.solved = true;
  }

  settle(price: number): EventTotals {
    const { totals, event } = this;
    if (!this.solved) this.instance.measure();
    this.solved = false;
    this.instance.advance();
    // A premium is a cost less the cheapest. Adding 0 turns the −0 of an event without dispatch into 0.
    const bestMargin = price - this.columns.cost[0];
    totals.availability = event[EVENT.availability];
    totals.energy = event[EVENT.energy];
    totals.profit = bestMargin * event[EVENT.energy] - event[EVENT.premium] + 0;
    totals.spread = event[EVENT.spread];
    totals.greedyEnergy = event[EVENT.greedyEnergy];
    totals.greedyProfit = bestMargin * event[EVENT.greedyEnergy] - event[EVENT.greedyPremium] + 0;
    totals.greedySpread = event[EVENT.greedySpread];
    totals.reallocation = event[EVENT.reallocation];
    return totals;
  }
}

/** Instances are reused: making one costs as much as a whole trajectory, and its memory is slow to be collected. */
const idle: Instance[] = [instantiate()];

/** Lends a kernel loaded with a fleet in merit order for the length of a synchronous call. */
export function withKernel<Result>(fleet: FleetNumbers, use: (kernel: Kernel) => Result): Result {
  const instance = idle.pop() ?? instantiate();
  try {
    return use(new LoadedKernel(instance, fleet));
  } finally {
    idle.push(instance);
  }
}

/** exp(−x) for x ≥ 0, with the same bits as the kernel gets, on every machine. It reads nothing of a lent fleet. */
export const decay: (x: number) => number = idle[0].decay;
