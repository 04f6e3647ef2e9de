/** Learns rents by playing the policy against shuffles of the record, and moving them towards what it met. */

import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import type { Conditions } from "../../kernel/contract.ts";
import { decay, scaleRho, withKernel } from "../../kernel/kernel.ts";
import { auctionResults, MOST_CLASSES, MOST_KINDS, QUANTILES, type Rents, setOutlook } from "../../kernel/outlook.ts";
import { METHODS } from "../../kernel/solver.ts";
import type { FleetNumbers } from "../../model/types.ts";
import type { Kinds } from "./kinds.ts";

const ROUNDS = 20;
/** Every other round has demand in waves, with this correlation from one event to the next. */
const WAVES = 0.7;
/** The part of the measured echo that counts, and the most that does. */
const ECHO = 0.8;
/** A short record is gone through again, so that engagement has time to settle. */
const SHORTEST_PATH = 192;
const ORDER = { policy: "", method: METHODS.auction, alpha: 0.5, lambda: 0 };

/** Each kind `repeats` times. With a `persistence` above 0 demand comes in waves, as it does in a real season. */
function shuffled(count: number, repeats: number, persistence: number, uniform: () => number): Float64Array {
  let level = 0;
  const levels = Array.from({ length: count * repeats }, () => {
    level = persistence * level + uniform() - 0.5;
    return level;
  });
  const path = new Float64Array(levels.length);
  for (const [rank, event] of [...levels.keys()].sort((a, b) => levels[a] - levels[b]).entries())
    path[event] = Math.floor(rank / repeats);
  return path;
}

function moveTowards(values: Float64Array, targets: Float64Array, step: number): void {
  for (let index = 0; index < targets.length; index++) values[index] += step * (targets[index] - values[index]);
}

/** `classes` is a consumer for each class, with any cap being for `periods` events. */
export function learnRents(
  classes: FleetNumbers,
  kinds: Kinds,
  conditions: Conditions,
  { lookahead, periods }: { lookahead: number; periods: number },
): Rents {
  const count = classes.cost.length;
  const repeats = Math.ceil(SHORTEST_PATH / kinds.price.length);
  const events = repeats * kinds.price.length;
  const rents: Rents = {
    rho: scaleRho(classes.rho, conditions.rhoScale),
    usualShare: new Float64Array(count).fill(1),
    echo: new Float64Array(count),
    table: new Float64Array((MOST_KINDS + 1) * MOST_CLASSES),
    clearings: new Float64Array(QUANTILES).fill(classes.cost[0]),
  };
  const ones = new Float64Array(events).fill(1);
  const outlook = {
    rents,
    classOf: Int32Array.from(classes.cost.keys()),
    scales: ones,
    levels: ones,
    persistences: new Float64Array(events),
    lookahead,
    periods: events,
    habitWeight: 1,
    rulesWeight: 1,
    hedge: 0,
  };
  // A consumer between its bounds has a rent of 0, but for rounding.
  const noRent = 1e-6 * Math.abs(Math.max(...kinds.price) - classes.cost[0]);
  const generator = xoroshiro128plus(1);

  withKernel({ ...classes, seasonCap: classes.seasonCap?.map((cap) => (cap * events) / periods) }, (kernel) => {
    const results = auctionResults(kernel);
    for (let round = 0; round < ROUNDS; round++) {
      const path = shuffled(kinds.price.length, repeats, round % 2 ? WAVES : 0, () => uniformFloat64(generator));
      const met = {
        echo: new Float64Array(count),
        table: new Float64Array(rents.table.length),
        usualShare: new Float64Array(count),
        clearings: new Float64Array(events),
      };
      const given = new Float64Array(count);
      kernel.reset({ ...conditions, seasonCap: undefined });
      setOutlook(kernel, { ...outlook, kinds: path });
      for (let event = 0; event < events; event++) {
        const kind = path[event];
        kernel.observe(0);
        kernel.solve(kinds.price[kind], kinds.demand[kind], ORDER);
        const { clearing, rent } = results();
        met.clearings[event] = clearing;
        for (let i = 0; i < count; i++) {
          met.table[kind * MOST_CLASSES + i] += rent[i] / repeats;
          met.table[MOST_KINDS * MOST_CLASSES + i] += (rent[i] * kinds.weight[kind]) / repeats;
          given[i] += kernel.columns.share[i];
          met.usualShare[i] += kernel.columns.share[i] * kernel.columns.available[i];
        }
        kernel.settle(kinds.price[kind]);
        for (let i = 0; i < count; i++)
          if (rent[i] > noRent)
            met.echo[i] += (conditions.eta * decay(conditions.eta * kernel.columns.state[i])) / events;
      }
      const step = 2 / (round + 2);
      met.clearings.sort();
      moveTowards(rents.table, met.table, step);
      moveTowards(
        rents.echo,
        met.echo.map((echo) => ECHO * Math.min(1, echo)),
        step,
      );
      moveTowards(
        rents.usualShare,
        met.usualShare.map((sum, i) => (sum > 0 ? sum / given[i] : 1)),
        step,
      );
      moveTowards(
        rents.clearings,
        rents.clearings.map((_, place) => met.clearings[Math.round((place * (events - 1)) / (QUANTILES - 1))]),
        step,
      );
    }
  });
  return rents;
}
