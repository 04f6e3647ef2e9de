import type { Cell } from "../model/settings.ts";
import { BAND_PARTS, bandOf } from "./bands.ts";
import { type FocusResult, PERIOD_MEASURES, type PeriodMeasure } from "./results.ts";

/** Collects one cell's detailed trajectories, replication by replication. */
export interface FocusTally {
  /** `byEvent` is in the order of `PERIOD_MEASURES`. */
  add(consumerEnergy: Float64Array, byEvent: Float64Array[], costFactor?: number): void;
  addRecord(byEvent: Float64Array[]): void;
  result(): Omit<FocusResult, keyof Cell>;
}

export function focusTally(replications: number, periods: number, cost: Float64Array): FocusTally {
  const values = PERIOD_MEASURES.map(() => new Float64Array(periods * replications));
  const [meanEnergy, meanPayments] = [new Float64Array(cost.length), new Float64Array(cost.length)];
  let added = 0;
  let record: Float64Array | undefined;

  const bandsByEvent = (all: Float64Array): FocusResult["periods"][PeriodMeasure] => {
    const [mean, p10, p50, p90] = BAND_PARTS.map(() => new Float64Array(periods));
    const bands = { mean, p10, p50, p90 };
    for (let event = 0; event < periods; event++) {
      const band = bandOf(all.subarray(event * replications, (event + 1) * replications));
      for (const part of BAND_PARTS) bands[part][event] = band[part];
    }
    return bands;
  };

  return {
    add(consumerEnergy, byEvent, costFactor = 1): void {
      for (let i = 0; i < cost.length; i++) {
        meanEnergy[i] += consumerEnergy[i] / replications;
        meanPayments[i] += (cost[i] * costFactor * consumerEnergy[i]) / replications;
      }
      for (const [index, series] of byEvent.entries()) {
        for (let event = 0; event < periods; event++) values[index][event * replications + added] = series[event];
      }
      added++;
    },
    addRecord([availability]): void {
      record = availability;
    },
    result() {
      const [availability, energy, profit] = values.map(bandsByEvent);
      return {
        replications,
        periods: { availability, energy, profit },
        record,
        consumerEnergy: meanEnergy,
        consumerPayments: meanPayments,
      };
    },
  };
}
