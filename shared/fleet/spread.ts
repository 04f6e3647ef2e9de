/** Made-up values with a given mean and standard deviation. */

import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";

/** A scale on which the values are normal. It keeps them within their range, which clipping would do only by moving the mean. */
export interface Shape {
  to(value: number): number;
  from(score: number): number;
}

export const NORMAL: Shape = { to: (value) => value, from: (score) => score };
export const LOG_NORMAL: Shape = { to: Math.log, from: Math.exp };
export const LOGIT_NORMAL: Shape = {
  to: (value) => Math.log(value / (1 - value)),
  from: (score) => 1 / (1 + Math.exp(-score)),
};

const MOST_ROUNDS = 1000;
const TOLERANCE = 1e-8;
/** The fit is made on this many values first, so that a large segment needs few rounds and a hopeless one fails fast. */
const SAMPLE = 2000;

/** `count` evenly spaced quantiles, ascending, that have this mean and standard deviation; undefined if none have. */
export function spread(count: number, mean: number, sd: number, shape: Shape): Float64Array | undefined {
  if (sd === 0 || count === 1) return new Float64Array(count).fill(mean);
  let centre = shape.to(mean);
  let width = shape === NORMAL ? sd : Math.min(1, sd / mean);

  const fitted = (size: number): Float64Array | undefined => {
    const scores = new Float64Array(size).map((_, rank) => normalQuantile((rank + 0.5) / size, 0, 1));
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const values = scores.map((score) => shape.from(centre + width * score));
      const ownMean = values.reduce((sum, value) => sum + value) / size;
      const ownSd = Math.sqrt(values.reduce((sum, value) => sum + (value - ownMean) ** 2, 0) / size);
      if (Math.abs(ownMean - mean) + Math.abs(ownSd - sd) <= TOLERANCE * (Math.abs(mean) + sd)) return values;
      // In turn, since each moves what the other aims at; and by half steps, since the deviation outgrows the width.
      if (round % 2 === 0) centre += shape.to(mean) - shape.to(ownMean);
      else width *= Math.sqrt(sd / ownSd);
    }
    return undefined;
  };
  return count > SAMPLE && !fitted(SAMPLE) ? undefined : fitted(count);
}
