import { type EventColumns, NO_SPREAD } from "../dispatch/solver.ts";
import type { FleetNumbers, Rule, Scenario } from "../model.ts";
import { COLUMN_NAMES, type Instance, instantiate } from "./instance.ts";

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

/** A fleet in merit order, stepped through events: `observe`, then `solve`, then `settle`. */
export interface Kernel {
  /** Live views: valid only while the kernel is borrowed. */
  readonly columns: KernelColumns;
  /** Starts a trajectory: every state 1, nothing served. */
  reset(scenario: Scenario): void;
  /** Sets `available` from `state`. */
  observe(shock: number): void;
  /** Sets `greedy` and `share` from `available`, exactly. */
  solve(price: number, demand: number, rule: Rule): void;
  /** Moves `state` and `served` on by `share`. The next event overwrites the result. */
  settle(price: number): Readonly<EventTotals>;
}

/** A class, so that the calls in the event loop stay the same functions from one trajectory to the next. */
class LoadedKernel implements Kernel {
  readonly columns: KernelColumns & { rho: Float64Array };
  private readonly instance: Instance;
  private readonly rho: Float64Array;
  private readonly rawTotals: Float64Array;
  private readonly totals: EventTotals = {
    availability: 0,
    energy: 0,
    profit: 0,
    spread: 0,
    greedyEnergy: 0,
    greedyProfit: 0,
    greedySpread: 0,
    reallocation: 0,
  };
  private eta = 0;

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
    this.rawTotals = view(instance.totals, Object.keys(this.totals).length);
  }

  reset({ rhoScale, eta }: Scenario): void {
    const { rho, state, served } = this.columns;
    for (let i = 0; i < rho.length; i++) rho[i] = Math.min(1, this.rho[i] * rhoScale);
    state.fill(1);
    served.fill(0);
    this.eta = eta;
  }

  observe(shock: number): void {
    this.instance.observe(this.eta, shock);
  }

  solve(price: number, demand: number, { policy, alpha, lambda }: Rule): void {
    this.instance.solve(price, demand, policy === "strict" ? 1 : 0, policy === "greedy" ? 0 : alpha, lambda, NO_SPREAD);
  }

  settle(price: number): EventTotals {
    const { totals, rawTotals } = this;
    this.instance.settle(price);
    totals.availability = rawTotals[0];
    totals.energy = rawTotals[1];
    totals.profit = rawTotals[2];
    totals.spread = rawTotals[3];
    totals.greedyEnergy = rawTotals[4];
    totals.greedyProfit = rawTotals[5];
    totals.greedySpread = rawTotals[6];
    totals.reallocation = rawTotals[7];
    return totals;
  }
}

/** Instances are reused: making one costs as much as a whole trajectory, and its memory is slow to be collected. */
const idle: Instance[] = [];

/** Lends a kernel loaded with a fleet in merit order for the length of a synchronous call. */
export function withKernel<Result>(fleet: FleetNumbers, use: (kernel: Kernel) => Result): Result {
  const instance = idle.pop() ?? instantiate();
  try {
    return use(new LoadedKernel(instance, fleet));
  } finally {
    idle.push(instance);
  }
}

/** exp(−x) for x ≥ 0, with the same bits as the kernel gets, on every machine. */
export const decay: (x: number) => number = instantiate().decay;
