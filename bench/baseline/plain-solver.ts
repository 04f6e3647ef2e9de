// biome-ignore-all lint/complexity/useMathMinMax: comparisons are faster than Math.min in these loops
import { type EventColumns, NO_SPREAD, type Solver } from "../../shared/kernel/solver.ts";
import type { Strategy } from "../../shared/model/types.ts";

/** The exact method in linear passes over typed arrays. See "The exact solver" in `docs/model.md`. */
export class PlainSolver implements Solver {
  private readonly columns: EventColumns;
  private readonly count: number;
  private readonly totalCapacity: number;
  private readonly flat: number;

  // The event being solved.
  private total = 0;
  private raisable = 0;
  private lastCost = 0;
  private highestFloor = 0;
  private level = 0;

  // What the latest pass or search found.
  private value = 0;
  private slope = 0;
  private ceilingSlope = 0;
  private spreadSlope = 0;

  constructor(columns: EventColumns) {
    const { cost, capacity } = columns;
    this.columns = columns;
    this.count = cost.length;
    this.totalCapacity = capacity.reduce((sum, value) => sum + value, 0);
    this.flat = 1e-12 * this.totalCapacity * (cost[this.count - 1] - cost[0]);
  }

  solve(price: number, demand: number, { policy, alpha, lambda }: Strategy): void {
    const { cost, available, greedy, share } = this.columns;
    let profitable = this.count;
    while (profitable > 0 && cost[profitable - 1] >= price) profitable--;
    this.total = this.fill(greedy, 0, 1, demand, profitable);

    let least = 1;
    let most = 0;
    let leastAvailable = 1;
    for (let i = 0; i < this.count; i++) {
      if (greedy[i] < least) least = greedy[i];
      if (greedy[i] > most) most = greedy[i];
      if (available[i] < leastAvailable) leastAvailable = available[i];
    }
    if (policy === "greedy" || alpha === 0 || most - least <= NO_SPREAD) {
      share.set(greedy);
      return;
    }

    const strict = policy === "strict";
    let spread = (1 - alpha) * (most - least);
    this.raisable = strict ? profitable : this.count;
    this.lastCost = strict ? price : cost[this.count - 1];
    this.highestFloor = Math.min(leastAvailable, this.total / this.totalCapacity);
    this.level = strict ? 0 : this.waterLevel(0, this.count, this.total);
    const forced = this.level - this.highestFloor > spread;
    if (forced) spread = this.level - this.highestFloor;
    if (!strict && Number.isFinite(lambda)) spread = this.bestSpread(spread, most - least, lambda);
    const floor = forced && !Number.isFinite(lambda) ? this.highestFloor : this.bestFloor(spread);
    this.fill(share, floor, floor + spread, this.total, this.raisable);
  }

  dispose(): void {}

  /** Gives everyone the floor, then raises the first `raisable` in merit order. Returns the energy placed. */
  private fill(out: Float64Array, floor: number, ceiling: number, total: number, raisable: number): number {
    const { cost, capacity, available } = this.columns;
    let left = total - floor * this.totalCapacity;
    let i = 0;
    for (; i < raisable; i++) {
      const top = available[i] < ceiling ? available[i] : ceiling;
      const room = capacity[i] * (top - floor);
      if (room > left) break;
      out[i] = top;
      left -= room;
    }
    if (i === raisable) {
      out.fill(floor, i);
      return total - left;
    }
    let start = i;
    let end = i;
    for (; start > 0 && cost[start - 1] === cost[i]; start--) left += capacity[start - 1] * (out[start - 1] - floor);
    while (end < this.count && cost[end] === cost[i]) end++;
    for (let j = start; j < end; j++) left += capacity[j] * floor;
    const level = Math.min(ceiling, Math.max(floor, this.waterLevel(start, end, left)));
    for (let j = start; j < end; j++) out[j] = Math.min(available[j], level);
    out.fill(floor, end);
    return total;
  }

  /** The equal share, as far as availability allows, at which a range of consumers delivers `energy`. */
  private waterLevel(start: number, end: number, energy: number): number {
    const { capacity, available } = this.columns;
    let level = 0;
    for (;;) {
      let exhausted = 0;
      let open = 0;
      let most = 0;
      for (let i = start; i < end; i++) {
        if (available[i] > level) open += capacity[i];
        else exhausted += capacity[i] * available[i];
        if (available[i] > most) most = available[i];
      }
      if (open === 0) return most;
      const next = (energy - exhausted) / open;
      if (next <= level) return level;
      level = next;
    }
  }

  /** One pass: the profit, less a constant, at a floor, and its slope. */
  private probe(floor: number, spread: number): void {
    const { cost, capacity, available } = this.columns;
    const ceiling = floor + spread;
    let left = this.total - floor * this.totalCapacity;
    let energy = 0;
    let spending = 0;
    let capped = 0;
    let cappedCost = 0;
    let i = 0;
    for (; i < this.raisable; i++) {
      const top = available[i] < ceiling ? available[i] : ceiling;
      const room = capacity[i] * (top - floor);
      if (room > left) break;
      left -= room;
      energy += capacity[i] * top;
      spending += capacity[i] * top * cost[i];
      if (available[i] > ceiling) {
        capped += capacity[i];
        cappedCost += capacity[i] * cost[i];
      }
    }
    const marginal = i < this.raisable ? cost[i] : this.lastCost;
    let floorSlope = 0;
    for (; i < this.count; i++) floorSlope += capacity[i] * (marginal - cost[i]);
    this.ceilingSlope = marginal * capped - cappedCost;
    this.slope = this.ceilingSlope + floorSlope;
    this.value = marginal * (energy - this.total) - spending + floorSlope * floor;
  }

  private bestFloor(spread: number): number {
    let high = this.highestFloor;
    this.probe(high, spread);
    this.spreadSlope = this.ceilingSlope;
    if (this.slope >= -this.flat) return high;
    let { value: highValue, slope: highSlope, ceilingSlope: highCeiling } = this;

    let low = Math.min(high, Math.max(0, this.level - spread));
    this.probe(low, spread);
    this.spreadSlope = this.level > spread ? this.ceilingSlope - this.slope : this.ceilingSlope;
    if (this.slope < -this.flat) return low;
    let { value: lowValue, slope: lowSlope, ceilingSlope: lowCeiling } = this;

    for (;;) {
      const crossing = low + (highValue - lowValue - highSlope * (high - low)) / (lowSlope - highSlope);
      const floor = Math.min(high, Math.max(low, crossing));
      this.probe(floor, spread);
      if (this.slope >= lowSlope || this.slope <= highSlope || floor === low || floor === high) {
        this.spreadSlope = (lowSlope * highCeiling - highSlope * lowCeiling) / (lowSlope - highSlope);
        return floor;
      }
      if (this.slope >= -this.flat) {
        low = floor;
        lowValue = this.value;
        lowSlope = this.slope;
        lowCeiling = this.ceilingSlope;
      } else {
        high = floor;
        highValue = this.value;
        highSlope = this.slope;
        highCeiling = this.ceilingSlope;
      }
    }
  }

  /** The same search over the spread, each unit of which costs `lambda`. */
  private bestSpread(narrowest: number, widest: number, lambda: number): number {
    let low = narrowest;
    this.bestFloor(low);
    if (this.spreadSlope <= lambda + this.flat || widest <= low) return low;
    let { value: lowValue, spreadSlope: lowSlope } = this;
    let high = widest;
    this.bestFloor(high);
    let highValue = this.value;
    let highSlope = 0;
    for (;;) {
      const crossing = low + (highValue - lowValue - highSlope * (high - low)) / (lowSlope - highSlope);
      const spread = Math.min(high, Math.max(low, crossing));
      this.bestFloor(spread);
      const slope = this.spreadSlope;
      if (slope >= lowSlope || slope <= highSlope || spread === low || spread === high) return spread;
      if (slope > lambda + this.flat) {
        low = spread;
        lowValue = this.value;
        lowSlope = slope;
      } else {
        high = spread;
        highValue = this.value;
        highSlope = slope;
      }
    }
  }
}
