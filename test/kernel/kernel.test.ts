import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { plainKernel } from "../../bench/baseline/plain-kernel.ts";
import { stepThrough } from "../../bench/plain.ts";
import { syntheticFleet, syntheticMarket } from "../../data/synthetic.ts";
import { decay, withKernel } from "../../shared/kernel/kernel.ts";
import { inMeritOrder } from "../../shared/model/merit-order.ts";
import { participation } from "../../shared/simulate/participation.ts";
import { runTrajectory } from "../../shared/simulate/trajectory.ts";
import { eventsFor, fleets, real, rules } from "../support/cases.ts";

const CELL = { policy: "slack", alpha: 0.3, lambda: Infinity, rhoScale: 1, eta: 6 };

describe("the kernel", () => {
  it("computes exp(−x) to 1e-15 of its value", () => {
    let worst = 0;
    for (let x = 0; x <= 40; x += 0.0001234) worst = Math.max(worst, Math.abs(decay(x) / Math.exp(-x) - 1));
    expect(worst).toBeLessThan(1e-15);
    expect(decay(0)).toBe(1);
    expect(1 - decay(1e15)).toBe(1);
  });

  it("gives availability B · (1 − exp(−η · clip(S + σ))) for any η, state and shock", () => {
    const etas = fc.oneof(real(0.001, 12), fc.constantFrom(1e-9, 39.999, 40, 500, 1e15));
    fc.assert(
      fc.property(fleets, etas, real(-1, 1), (fleet, eta, shock) => {
        withKernel(fleet, (kernel) => {
          kernel.reset({ rhoScale: 1, eta });
          kernel.columns.state.set(fleet.rho);
          kernel.observe(shock);
          const expected = Array.from(
            fleet.rho,
            (state) => 1 - Math.exp(-eta * Math.min(1, Math.max(0, state + shock))),
          );
          expect([...kernel.columns.available]).toEqual(expected.map((share) => expect.closeTo(share, 14)));
        });
      }),
    );
  });

  it("moves the state by the scaled ρ, which stops at 1", () => {
    const fleet = { capacity: Float64Array.of(4, 4, 4), rho: Float64Array.of(0.1, 0.25, 0.9) };
    const { state } = participation(
      fleet,
      { rhoScale: 2, eta: 6 },
      Float64Array.of(1, 0.5, 1),
      Float64Array.of(0, 4, 1),
    );
    expect([...state]).toEqual([0.8, 0.75, 0.25]);
  });

  it("gives the same bits whatever it was used for before, and while another is lent out", () => {
    const [small, large] = [37, 5000].map((count) => inMeritOrder(syntheticFleet(count)));
    const market = syntheticMarket();
    const path = { ...market, demand: market.demand.map((kwh) => kwh / 7) };
    const run = (fleet) => withKernel(fleet, (kernel) => runTrajectory(kernel, path, CELL));
    const first = run(small);
    run(large);
    expect(run(small)).toEqual(first);
    const outer = withKernel(small, (kernel) =>
      runTrajectory(kernel, path, CELL, { onEvent: (event) => event === 9 && run(large) }),
    );
    expect(outer).toEqual(first);
  });

  it("takes the same totals as the benchmark's plain kernel, so that the two are timed on the same work", () => {
    fc.assert(
      fc.property(
        fleets.chain((fleet) =>
          fc.tuple(fc.constant(inMeritOrder(fleet)), fc.array(eventsFor(fleet), { maxLength: 5 })),
        ),
        rules,
        ([fleet, events], rule) => {
          const path = {
            price: Float64Array.from(events, (e) => e.price),
            demand: Float64Array.from(events, (e) => e.demand),
          };
          const totalsOn = (kernel) => {
            const all = [];
            stepThrough(kernel, path, { ...CELL, ...rule }, (totals) => all.push(...Object.values(totals)));
            return all;
          };
          expect(withKernel(fleet, totalsOn)).toEqual(
            totalsOn(plainKernel(fleet)).map((value) => expect.closeTo(value, 6)),
          );
        },
      ),
    );
  });
});
