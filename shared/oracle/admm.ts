import { decay } from "../kernel/kernel.ts";
import { type Problem, shareWeight, stateWeight } from "./problem.ts";

const RELAXATION = 1.7;
/** Once η times a Newton step is below this, the tangent stands in for the curve. The next iteration corrects it. */
const NEWTON_REACH = 0.03;
const NEWTON_LIMIT = 20;

/** Shares and states, per consumer and event. */
export interface Tables {
  share: Float64Array;
  state: Float64Array;
}

/**
 * ADMM in its Douglas–Rachford form. Each copy is kept as a point before its projection: the projection is the copy,
 * and what the projection takes off, times `step`, is the constraint's price. See `docs/oracle.md`.
 */
export interface Admm {
  /** Money per kWh. */
  step: number;
  /** Obeys the dynamics, but not yet availability or the required energy. Each iteration writes it afresh. */
  draft: Tables;
  /** The first copy before its projection under the availability curve. */
  point: Tables;
  /** The first copy. */
  projected: Tables;
  /** The second copy of the shares, before its projection within the required energy. */
  offered: Float64Array;
  /** Per event, what that projection takes off every share. */
  excess: Float64Array;
}

/** Starts from a feasible plan in kWh, with every constraint's price at 0. */
export function startAdmm({ consumers, events, capacity, rho }: Problem, plan: Float64Array, step: number): Admm {
  const share = plan.map((energy, at) => energy / capacity[at % consumers]);
  const state = new Float64Array(plan.length).fill(1);
  for (let at = 0; at + consumers < plan.length; at++) {
    state[at + consumers] = state[at] + rho[at % consumers] * (share[at] - state[at]);
  }
  const copy = (): Tables => ({ share: share.slice(), state: state.slice() });
  return {
    step,
    draft: { share, state },
    point: copy(),
    projected: copy(),
    offered: share.slice(),
    excess: new Float64Array(events),
  };
}

/** Per consumer, the quadratic in the state that the later events add to the draft's cost. */
interface CostToGo {
  curvature: Float64Array;
  slope: Float64Array;
}

export function iterate(problem: Problem, admm: Admm, iterations: number): void {
  const totalCapacity = problem.capacity.reduce((sum, value) => sum + value, 0);
  const [curvature, slope, states] = Array.from({ length: 3 }, () => new Float64Array(problem.consumers));
  for (let iteration = 0; iteration < iterations; iteration++) {
    const later = { curvature: curvature.fill(0), slope: slope.fill(0) };
    for (let event = problem.events - 1; event >= 0; event--) sweepBack(problem, admm, later, event);
    states.fill(1);
    for (let event = 0; event < problem.events; event++) {
      const energy = sweepForward(problem, admm, states, event);
      admm.excess[event] = Math.max(0, (energy - problem.demand[event]) / totalCapacity);
      projectUnderCurve(problem, admm, event);
    }
  }
}

/**
 * One step of each consumer's Riccati recursion. The best share is linear in the state: its intercept and its fall
 * per unit of state wait in the draft's two tables for the forward sweep.
 */
function sweepBack(problem: Problem, admm: Admm, { curvature, slope }: CostToGo, event: number): void {
  const { consumers, cost, rho } = problem;
  const { share: pointShare, state: pointState } = admm.point;
  const { share: copyShare, state: copyState } = admm.projected;
  const { share: intercept, state: fall } = admm.draft;
  const { offered } = admm;
  const price = problem.price[event];
  const excess = admm.excess[event];
  const perMoney = 1 / admm.step;
  for (let i = 0, at = event * consumers; i < consumers; i++, at++) {
    const onShare = shareWeight(problem, at);
    const onState = stateWeight(problem, at);
    const bothCopies = onShare + 1;
    const pull =
      onShare * (2 * copyShare[at] - pointShare[at]) + offered[at] - 2 * excess + (price - cost[i]) * perMoney;
    const stiffness = rho[i] * curvature[i];
    const compliance = 1 / (bothCopies + rho[i] * stiffness);
    const carried = (1 - rho[i]) * compliance;
    intercept[at] = (pull + rho[i] * slope[i]) * compliance;
    fall[at] = stiffness * carried;
    slope[i] = onState * (2 * copyState[at] - pointState[at]) + carried * (bothCopies * slope[i] - stiffness * pull);
    curvature[i] = onState + carried * (1 - rho[i]) * bothCopies * curvature[i];
  }
}

/** Drafts an event from `states`, moves them on, and moves both points towards it. Returns the energy now offered. */
function sweepForward({ consumers, capacity, rho }: Problem, admm: Admm, states: Float64Array, event: number): number {
  const { share: draftShare, state: draftState } = admm.draft;
  const { share: pointShare, state: pointState } = admm.point;
  const { share: copyShare, state: copyState } = admm.projected;
  const { offered } = admm;
  const excess = admm.excess[event];
  let energy = 0;
  for (let i = 0, at = event * consumers; i < consumers; i++, at++) {
    const state = states[i];
    const share = draftShare[at] - draftState[at] * state;
    draftShare[at] = share;
    draftState[at] = state;
    states[i] = state + rho[i] * (share - state);
    pointShare[at] += RELAXATION * (share - copyShare[at]);
    pointState[at] += RELAXATION * (state - copyState[at]);
    offered[at] += RELAXATION * (share - offered[at] + excess);
    energy += capacity[i] * offered[at];
  }
  return energy;
}

/**
 * Finds each point's nearest with 0 ≤ share ≤ 1 − exp(−η · state) and the state under its ceiling, by Newton's method
 * from its last projection.
 */
function projectUnderCurve(problem: Problem, { point, projected }: Admm, event: number): void {
  const { consumers, eta, ceiling } = problem;
  const idle = problem.demand[event] === 0;
  const { share: pointShare, state: pointState } = point;
  const { share: copyShare, state: copyState } = projected;
  if (event === 0) {
    const available = idle ? 0 : 1 - decay(eta);
    for (let i = 0; i < consumers; i++) copyShare[i] = Math.min(Math.max(0, pointShare[i]), available);
    return;
  }
  for (let at = event * consumers, end = at + consumers; at < end; at++) {
    const wantedShare = pointShare[at];
    const wantedState = pointState[at];
    if (idle || wantedShare <= 0) {
      copyShare[at] = 0;
      copyState[at] = Math.min(Math.max(0, wantedState), ceiling[at]);
      continue;
    }
    const weight = stateWeight(problem, at) / shareWeight(problem, at);
    let share = 0;
    let state = copyState[at];
    for (let round = 0; round < NEWTON_LIMIT; round++) {
      const missing = decay(eta * state);
      const slope = eta * missing;
      const above = wantedShare - 1 + missing;
      let move = wantedState - state;
      share = wantedShare;
      if (above > slope * move) {
        const bend = above > 0 ? above * slope * eta : 0;
        move = (weight * move + above * slope) / (weight + slope * slope + bend);
        share = 1 - missing + slope * move;
      }
      if (state + move < 0) {
        move = -state;
        share = 0;
      }
      state += move;
      if (Math.abs(eta * move) < NEWTON_REACH) break;
    }
    if (state > ceiling[at]) {
      state = ceiling[at];
      share = Math.min(wantedShare, 1 - decay(eta * state));
    }
    copyShare[at] = share;
    copyState[at] = state;
  }
}
