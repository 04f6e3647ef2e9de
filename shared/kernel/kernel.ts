import { ROUNDING } from "../model/rounding.ts";
import { DEFAULT_RULES, type FleetNumbers, type Path } from "../model/types.ts";
import { type Conditions, type EventTotals, type Kernel, type Tally, zeroTotals } from "./contract.ts";
import { COLUMN_NAMES, type ColumnName, EVENT, type Instance, instantiate, TALLY_LENGTH, TERMS } from "./instance.ts";
import { NO_SPREAD, type Order } from "./solver.ts";

/** A class, so that the calls in the event loop stay the same functions from one trajectory to the next. */
export class LoadedKernel implements Kernel {
  readonly columns: Record<ColumnName, Float64Array>;
  readonly instance: Instance;
  readonly terms: Float64Array;
  private fleet: FleetNumbers;
  private readonly batch: Float64Array;
  private readonly sums: Float64Array;
  private readonly totals = zeroTotals();
  /** Whether the dispatch in the columns is the kernel's own, whose totals it knows already. */
  private solved = false;

  constructor(instance: Instance, fleet: FleetNumbers) {
    const consumers = fleet.cost.length;
    instance.resize(consumers);
    this.instance = instance;
    this.fleet = fleet;
    this.columns = {} as Record<ColumnName, Float64Array>;
    for (const name of COLUMN_NAMES) this.columns[name] = this.view(instance[name], consumers);
    this.terms = this.view(instance.terms, TERMS.length);
    this.batch = this.view(instance.batch, instance.BATCH.value * EVENT.length);
    this.sums = this.view(instance.tally, TALLY_LENGTH).fill(0);
    this.terms.fill(0);
    this.terms[TERMS.noSpread] = NO_SPREAD;
    this.terms[TERMS.rounding] = ROUNDING;
    this.load(fleet);
  }

  view(address: WebAssembly.Global, length: number): Float64Array {
    return new Float64Array(this.instance.memory.buffer, address.value, length);
  }

  /** Takes another fleet of the same size. */
  load(fleet: FleetNumbers): void {
    this.fleet = fleet;
    this.columns.cost.set(fleet.cost);
    this.columns.capacity.set(fleet.capacity);
    this.instance.prepare();
  }

  reset(conditions: Conditions): void {
    const { columns, terms, fleet } = this;
    const {
      rhoScale,
      eta,
      assumed,
      seasonCap = Infinity,
      fatigue = 0,
      fatigueRate = DEFAULT_RULES.fatigueRate,
    } = conditions;
    const capped = seasonCap < Infinity || fleet.seasonCap !== undefined;
    scaleRho(fleet.rho, rhoScale, columns.rho);
    columns.state.fill(1);
    columns.served.fill(0);
    if (capped || fatigue > 0) {
      columns.tiredness.fill(0);
      columns.cap.fill(seasonCap);
      for (const [rank, own] of fleet.seasonCap?.entries() ?? []) if (!Number.isNaN(own)) columns.cap[rank] = own;
    }
    if (assumed) {
      scaleRho(fleet.rho, assumed.rhoScale, columns.assumedRho);
      columns.assumedState.fill(1);
      columns.assumedTiredness.fill(0);
    }
    terms[TERMS.eta] = eta;
    terms[TERMS.fatigue] = fatigue;
    terms[TERMS.fatigueRate] = fatigueRate;
    terms[TERMS.capped] = Number(capped);
    terms[TERMS.mistaken] = Number(assumed !== undefined);
    terms[TERMS.assumedEta] = (assumed ?? conditions).eta;
    terms[TERMS.assumedFatigue] = (assumed ?? conditions).fatigue ?? 0;
    terms[TERMS.elapsed] = 0;
    terms[TERMS.penalty] = conditions.shortfallPenalty ?? 0;
    this.sums.fill(0);
  }

  observe(shock: number): void {
    this.batch[EVENT.shock] = shock;
    this.instance.observe();
    this.solved = false;
  }

  solve(price: number, demand: number, order: Order): void {
    this.batch[EVENT.price] = price;
    this.batch[EVENT.demand] = demand;
    this.take(order);
    this.instance.solve(order.method);
    this.solved = true;
  }

  /** Says that `share` was changed after `solve`. */
  overrule(): void {
    this.solved = false;
  }

  /** `demand` matters only to the tally and to a penalty. */
  settle(price: number, demand = 0): EventTotals {
    this.batch[EVENT.demand] = demand;
    this.batch[EVENT.price] = price;
    if (!this.solved) this.instance.measure();
    this.solved = false;
    this.instance.advance();
    return this.totalsAt(0);
  }

  /** The three steps for each event of a path, without leaving WebAssembly between events. */
  run({ price, demand, shock }: Path, order: Order, onTotals?: (event: number, totals: EventTotals) => void): void {
    const { batch } = this;
    const most = batch.length / EVENT.length;
    this.take(order);
    for (let first = 0; first < price.length; first += most) {
      const events = Math.min(most, price.length - first);
      for (let row = 0, at = 0; row < events; row++, at += EVENT.length) {
        batch[at + EVENT.price] = price[first + row];
        batch[at + EVENT.demand] = demand[first + row];
        batch[at + EVENT.shock] = shock ? shock[first + row] : 0;
      }
      this.instance.run(order.method, events);
      for (let row = 0; onTotals && row < events; row++) onTotals(first + row, this.totalsAt(row * EVENT.length));
    }
  }

  /** Of the events since `reset`. */
  tally(): Tally {
    const [
      profit,
      energy,
      curtailment,
      reallocation,
      fairnessCost,
      shortfall,
      payments,
      scarceEvents,
      lossEvents,
      realised,
      spread,
    ] = this.sums;
    const realisedAlpha = spread > 0 ? realised / spread : null;
    return {
      profit,
      energy,
      curtailment,
      reallocation,
      fairnessCost,
      shortfall,
      payments,
      scarceEvents,
      lossEvents,
      realisedAlpha,
    };
  }

  private take({ alpha, lambda }: Order): void {
    this.terms[TERMS.alpha] = alpha;
    this.terms[TERMS.lambda] = lambda;
  }

  private totalsAt(at: number): EventTotals {
    const { totals, batch } = this;
    totals.availability = batch[at + EVENT.availability];
    totals.energy = batch[at + EVENT.energy];
    totals.profit = batch[at + EVENT.profit];
    totals.spread = batch[at + EVENT.spread];
    totals.greedyEnergy = batch[at + EVENT.greedyEnergy];
    totals.greedyProfit = batch[at + EVENT.greedyProfit];
    totals.greedySpread = batch[at + EVENT.greedySpread];
    totals.reallocation = batch[at + EVENT.reallocation];
    return totals;
  }
}

export function scaleRho(
  rho: Float64Array,
  scale: number,
  scaled = new Float64Array(rho.length) as Float64Array,
): Float64Array {
  for (let i = 0; i < rho.length; i++) scaled[i] = Math.min(1, rho[i] * scale);
  return scaled;
}

/** Instances are reused: making one costs as much as a whole trajectory, and its memory is slow to be collected. */
const idle: Instance[] = [];

/** Lends a kernel loaded with a fleet in merit order for the length of a synchronous call. */
export function withKernel<Result>(fleet: FleetNumbers, use: (kernel: LoadedKernel) => Result): Result {
  const instance = idle.pop() ?? instantiate();
  try {
    return use(new LoadedKernel(instance, fleet));
  } finally {
    idle.push(instance);
  }
}

/** exp(−x) for x ≥ 0, with the same bits as the kernel gets, on every machine. It reads nothing of a lent fleet. */
export let decay = (x: number): number => {
  // The kernel is compiled on first use, so that a command that needs none starts without it.
  idle[0] ??= instantiate();
  decay = idle[0].decay;
  return decay(x);
};
