import type { Admm } from "./admm.ts";
import { type Problem, shareWeight, stateWeight } from "./problem.ts";

/** One retuning changes the step by at most this factor. */
const LARGEST_CHANGE = 4;

/**
 * Returns a function that moves the step halfway, in ratio, towards how far the prices have travelled since its last
 * call over how far the plan has. ADMM is fastest when the two keep pace, and no one step does that on every path.
 */
export function stepTuner(problem: Problem, admm: Admm): () => void {
  const { consumers, capacity } = problem;
  const { point, projected } = admm;
  const firstStep = admm.step;
  const tracks = [
    { weight: shareWeight, before: point.share, after: projected.share },
    { weight: stateWeight, before: point.state, after: projected.state },
  ].map((track) => ({
    ...track,
    lastPlan: new Float32Array(track.after),
    lastPrice: new Float32Array(track.after.length),
  }));

  return () => {
    const scale = admm.step / firstStep;
    let planTravel = 0;
    let priceTravel = 0;
    for (const { weight, before, after, lastPlan, lastPrice } of tracks) {
      for (let at = 0; at < after.length; at++) {
        const plan = Math.fround(after[at]);
        const price = Math.fround(scale * (before[at] - after[at]));
        const mass = weight(problem, at) * capacity[at % consumers];
        planTravel += mass * (plan - lastPlan[at]) * (plan - lastPlan[at]);
        priceTravel += mass * (price - lastPrice[at]) * (price - lastPrice[at]);
        lastPlan[at] = plan;
        lastPrice[at] = price;
      }
    }
    const change = Math.sqrt(Math.sqrt(priceTravel / planTravel) / scale);
    if (Number.isNaN(change)) return;
    changeStep(admm, consumers, Math.min(LARGEST_CHANGE, Math.max(1 / LARGEST_CHANGE, change)));
  };
}

/** Keeps the copies and the prices where they are. */
function changeStep(admm: Admm, consumers: number, change: number): void {
  const { point, projected, offered, excess } = admm;
  admm.step *= change;
  for (let event = 0; event < excess.length; event++) {
    const shift = excess[event] / change - excess[event];
    excess[event] /= change;
    for (let at = event * consumers, end = at + consumers; at < end; at++) {
      point.share[at] = projected.share[at] + (point.share[at] - projected.share[at]) / change;
      point.state[at] = projected.state[at] + (point.state[at] - projected.state[at]) / change;
      offered[at] += shift;
    }
  }
}
