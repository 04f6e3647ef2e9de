/** How the gain and the choice depend on each parameter that a study varies. */

import { cumsum, greatest, max, mean, range, sort, sum } from "d3-array";
import type { WorldParameter } from "../../model/types.ts";
import { type Field, fieldOf, nameOf, resolutionOf } from "../field.ts";
import { FEWEST_REPLICATIONS, type LevelName } from "../format.ts";
import { gridsOf, type RunResults } from "../results.ts";
import { meanTest } from "../significance.ts";
import { foldsOf } from "./folds.ts";
import type { Decision, Influence } from "./format.ts";
import { byDraw, seasonGains, type Varying, varyingIn } from "./seasons.ts";
import { type Bins, bestWidth, binsOf, dot, type Tally, tallyOf, weightsAt, withoutFold } from "./smoother.ts";

interface Fit {
  bins: Bins;
  counts: Tally;
  width: number;
  tally(gains: Float64Array): Tally;
  /** From the lowest value to the highest: the weights that turn a tally into the smoothed gain there. */
  points: { value: number; weights: Float64Array }[];
}

/** One smoother serves every candidate, so that the differences between them are smoothed as well. */
function fitOf({ parameter, values, draws }: Varying, gains: Float64Array, { worlds, settings }: RunResults): Fit {
  const bins = binsOf(values, settings.uncertain?.[parameter]);
  const foldOf = foldsOf(draws);
  const tally = (own: Float64Array): Tally => tallyOf(bins, foldOf, own);
  const counts = tally(values.map(() => 1));
  // A grid's scenarios share their paths, so no noise lies between them to smooth away.
  const width = worlds ? bestWidth(bins, counts, tally(gains)) : 1;
  const { low, centres, high } = bins;
  const points = [...new Set([low, ...centres, high])].map((value) => {
    const bin = value === high ? centres.length - 1 : Math.max(0, centres.indexOf(value));
    return { value, weights: weightsAt(bins, counts.all, width, bin, value) };
  });
  return { bins, counts, width, tally, points };
}

type Curve = { value: number; gain: number }[];

const curveOf = ({ points }: Fit, { all }: Tally): Curve =>
  points.map(({ value, weights }) => ({ value, gain: dot(weights, all) }));

/** Whether the curve goes more than its standard error both above 0 and below. Noise alone lets an end dip over. */
function changesSign(fit: Fit, gains: Float64Array): boolean {
  const { bins, counts, width, points } = fit;
  const { all } = fit.tally(gains);
  const fitted = bins.centres.map((_, bin) => dot(weightsAt(bins, counts.all, width, bin), all));
  const squared = (values: Float64Array): Float64Array => values.map((value) => value * value);
  const errors = fit.tally(squared(gains.map((gain, season) => gain - fitted[bins.binOf[season]]))).all;
  return [1, -1].every((sign) =>
    points.some(({ weights }) => sign * dot(weights, all) > Math.sqrt(dot(squared(weights), errors))),
  );
}

/** Of several crossings, the one that best parts the gains from the losses. */
function crossingOf(curve: Curve, resolution: number): number | null {
  const signed = curve.filter(({ gain }) => Math.abs(gain) > resolution);
  const upTo = cumsum(signed, ({ gain }) => gain);
  const crossed = range(signed.length - 1).filter((at) => signed[at].gain > 0 !== signed[at + 1].gain > 0);
  const at = greatest(crossed, (at: number) => Math.abs(2 * upTo[at] - upTo[upTo.length - 1]));
  if (at === undefined) return null;
  const [before, after] = [signed[at], signed[at + 1]];
  return before.value + ((after.value - before.value) * before.gain) / (before.gain - after.gain);
}

/** Whether the gain rises, falls or bends with the parameter's rank, at 95% for all of a study's parameters together. */
function hasEffect({ binOf }: Bins, gains: Float64Array, draws: number, parameters: number): boolean {
  const centred = (values: Float64Array): Float64Array => {
    const middle = mean(values) as number;
    return values.map((value) => value - middle);
  };
  const [rise, deviations] = [centred(Float64Array.from(binOf)), centred(gains)];
  const surelyPositive = meanTest(draws, 2 * parameters);
  return [rise, centred(rise.map((rank) => rank * rank))].some((shape) => {
    const products = byDraw(
      deviations.map((deviation, season) => deviation * shape[season]),
      draws,
    );
    return surelyPositive(products) || surelyPositive(products.map((product) => -product));
  });
}

/** The first candidate that no later one beats by more than rounding. */
function bestOf(gains: number[], resolution: number): number {
  const most = max(gains) as number;
  return gains.findIndex((gain) => gain >= most - resolution);
}

/**
 * What picking by the parameter earns over picking blind. Both picks are made without the seasons that they are
 * judged on, since the best of many noisy curves would otherwise make any parameter look worth knowing.
 */
function valueOfKnowing({ bins, counts, width }: Fit, tallies: Tally[], resolution: number): number {
  let earned = 0;
  for (const [fold, heldOut] of counts.folds.entries()) {
    const [keptCounts, kept] = [withoutFold(counts, fold), tallies.map((tally) => withoutFold(tally, fold))];
    const blind = bestOf(
      kept.map((sums) => sum(sums) / sum(keptCounts)),
      resolution,
    );
    for (const bin of range(heldOut.length).filter((bin) => heldOut[bin] > 0)) {
      const weights = weightsAt(bins, keptCounts, width, bin);
      const informed = bestOf(
        kept.map((sums) => dot(weights, sums)),
        resolution,
      );
      earned += tallies[informed].folds[fold][bin] - tallies[blind].folds[fold][bin];
    }
  }
  return Math.max(0, earned / sum(counts.all));
}

/** The parameter that is most worth knowing comes first; where none is, the one that moves the gain most. */
export function influencesOf(results: RunResults, field: Field, contender: number): Influence[] {
  if (results.settings.replications < FEWEST_REPLICATIONS) return [];
  const parameters = varyingIn(results, field);
  const gains = seasonGains(field[contender]);
  const resolution = resolutionOf(field);
  const influences = parameters.map((varying): Influence => {
    const fit = fitOf(varying, gains, results);
    const tallies = field.map((cells) => fit.tally(seasonGains(cells)));
    const curve = curveOf(fit, tallies[contender]);
    const end = (at: number): Influence["low"] => {
      const there = tallies.map(({ all }) => dot(fit.points[at].weights, all));
      return { ...curve[at], best: nameOf(field[bestOf(there, resolution)]) };
    };
    const swing = (max(curve, ({ gain }) => gain) as number) + (max(curve, ({ gain }) => -gain) as number);
    const shown = swing > resolution && hasEffect(fit.bins, gains, varying.draws, parameters.length);
    return {
      parameter: varying.parameter,
      shown,
      low: end(0),
      high: end(curve.length - 1),
      swing,
      breakEven: shown && changesSign(fit, gains) ? crossingOf(curve, resolution) : null,
      valueOfKnowing: valueOfKnowing(fit, tallies, resolution),
    };
  });
  return sort(
    influences,
    ({ shown }) => -Number(shown),
    (own) => -own.valueOfKnowing,
    ({ swing }) => -swing,
  );
}

/** A level's gain against one parameter: smoothed, and season by season. */
export interface RiskCurve {
  parameter: WorldParameter;
  level: LevelName;
  curve: Curve;
  seasons: { value: Float64Array; gain: Float64Array };
}

/** The contender's, in the order of the decision's influences. */
export function riskCurves(results: RunResults, { contender, influences }: Decision): RiskCurve[] {
  const field = fieldOf(gridsOf(results.cells));
  const cells = field.find(([{ policy, alpha }]) => policy === contender?.policy && alpha === contender.alpha);
  if (!cells) return [];
  const [parameters, gain] = [varyingIn(results, field), seasonGains(cells)];
  return influences.map(({ parameter }) => {
    const varying = parameters.find((own) => own.parameter === parameter) as Varying;
    const fit = fitOf(varying, gain, results);
    return {
      parameter,
      level: nameOf(cells),
      curve: curveOf(fit, fit.tally(gain)),
      seasons: { value: varying.values, gain },
    };
  });
}
