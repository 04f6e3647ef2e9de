import normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import { deviation, extent, mean } from "d3-array";

/** P(yes) = 1 / (1 + exp(−intercept − slope · x)). `p` is the two-sided Wald test of the slope. */
export interface LogisticFit {
  kind: "fitted";
  intercept: number;
  slope: number;
  p: number;
}

/** Some x parts the answers, so the likelihood grows for ever with the slope. It lies between `from` and `to`. */
export interface Separation {
  kind: "separated";
  isRising: boolean;
  from: number;
  to: number;
}

/** Maximum likelihood by Newton's method. `x` must vary, and both answers must occur. */
export function fitLogistic(x: number[], yes: boolean[]): LogisticFit | Separation {
  const [leastYes, mostYes] = extent(x.filter((_, i) => yes[i])) as [number, number];
  const [leastNo, mostNo] = extent(x.filter((_, i) => !yes[i])) as [number, number];
  if (mostNo <= leastYes) return { kind: "separated", isRising: true, from: mostNo, to: leastYes };
  if (mostYes <= leastNo) return { kind: "separated", isRising: false, from: mostYes, to: leastNo };

  const [centre, scale] = [mean(x) as number, deviation(x) as number];
  const z = x.map((value) => (value - centre) / scale);
  let at = evaluate(z, yes, 0, 0);
  for (
    let iteration = 0;
    iteration < 200 && Math.hypot(at.stepA, at.stepB) > 1e-11 * (1 + Math.abs(at.b));
    iteration++
  ) {
    let next = evaluate(z, yes, at.a + at.stepA, at.b + at.stepB);
    // A full step can overshoot when a few prices lie far from the rest.
    for (let part = 0.5; !(next.logLikelihood >= at.logLikelihood - 1e-9) && part > 1e-12; part /= 2) {
      next = evaluate(z, yes, at.a + part * at.stepA, at.b + part * at.stepB);
    }
    at = next;
  }
  const slope = at.b / scale;
  const p = 2 * normalCdf(-Math.abs(at.b) / Math.sqrt(at.varianceB), 0, 1);
  return { kind: "fitted", intercept: at.a - slope * centre, slope, p };
}

type Point = Record<"a" | "b" | "logLikelihood" | "stepA" | "stepB" | "varianceB", number>;

function evaluate(z: number[], yes: boolean[], a: number, b: number): Point {
  let [logLikelihood, scoreA, scoreB, aa, ab, bb] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < z.length; i++) {
    const sign = yes[i] ? 1 : -1;
    const margin = sign * (a + b * z[i]);
    const miss = 1 / (1 + Math.exp(margin));
    const weight = miss * (1 - miss);
    logLikelihood += Math.min(0, margin) - Math.log1p(Math.exp(-Math.abs(margin)));
    scoreA += sign * miss;
    scoreB += sign * miss * z[i];
    aa += weight;
    ab += weight * z[i];
    bb += weight * z[i] * z[i];
  }
  const determinant = aa * bb - ab * ab;
  const [stepA, stepB] = [(bb * scoreA - ab * scoreB) / determinant, (aa * scoreB - ab * scoreA) / determinant];
  return { a, b, logLikelihood, stepA, stepB, varianceB: aa / determinant };
}
