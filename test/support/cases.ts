import fc from "fast-check";
import { inMeritOrder } from "../../shared/model/merit-order.ts";

export const total = (values) => Array.from(values).reduce((sum, value) => sum + value, 0);

export const columns = (table) =>
  Object.fromEntries(Object.entries(table).map(([name, values]) => [name, Float64Array.from(values)]));

export const grid = (steps, step) => fc.integer({ min: 0, max: steps }).map((value) => value * step);
/** From `least` to `most` in a million even steps. `fc.double` would spend most draws next to 0. */
export const real = (least, most) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((step) => least + ((most - least) * step) / 1e6);

const FLEET_KINDS = [
  { cost: real(0, 20), capacity: real(1, 8), share: real(0.05, 1) },
  { cost: real(0, 20), capacity: real(1, 8), share: real(0.9, 1) },
  // Coarse values make ties of every kind common.
  { cost: grid(4, 5), capacity: fc.constantFrom(1, 2), share: grid(4, 0.25) },
  { cost: grid(4, 5), capacity: fc.constant(1), share: fc.constantFrom(0.5, 1, 1) },
  { cost: fc.constant(5.3), capacity: real(1, 8), share: real(0, 1) },
  { cost: real(-3, 20), capacity: fc.constantFrom(0.05, 1.7, 50), share: fc.oneof(real(0, 1), fc.constantFrom(0, 1)) },
];

/** Fleets from one consumer to several blocks of the kernel, each with an availability. */
export const fleets = fc.constantFrom(...FLEET_KINDS).chain((kind) =>
  fc
    .oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 7, max: 70 }))
    .chain((count) => fc.array(fc.record({ ...kind, rho: real(0.02, 1) }), { minLength: count, maxLength: count }))
    .map((rows) => ({
      id: rows.map((_, index) => `h${index}`),
      cost: Float64Array.from(rows, (row) => row.cost),
      capacity: Float64Array.from(rows, (row) => row.capacity),
      rho: Float64Array.from(rows, (row) => row.rho),
      available: Float64Array.from(rows, (row) => row.share * row.capacity),
    })),
);

export const anyPrice = fc.oneof(real(21, 60), real(-5, 21), grid(5, 5));
export const profitablePrice = real(21, 60);
export const alphas = fc.oneof(real(0, 1), grid(4, 0.25));

export const rules = fc.record({
  policy: fc.constantFrom("greedy", "strict", "strict", "slack", "slack", "slack"),
  alpha: alphas,
  lambda: fc.oneof(fc.constant(Infinity), fc.constantFrom(0, 5, 10), real(0, 300)),
});

export const eventsFor = (fleet, price = anyPrice) =>
  fc.record({ price, demand: fc.oneof(real(0, 1.1), grid(8, 1 / 8)).map((part) => part * total(fleet.capacity)) });

/** `[fleet, path]`, with the fleet in merit order. */
export const seasons = fleets.chain((fleet) =>
  fc
    .array(eventsFor(fleet), { minLength: 2, maxLength: 12, size: "max" })
    .map((events) => [
      inMeritOrder(fleet),
      columns({ price: events.map(({ price }) => price), demand: events.map(({ demand }) => demand) }),
    ]),
);

export const programmeRules = fc.record(
  {
    seasonCap: real(0.2, 6),
    shortfallPenalty: real(0, 30),
    fatigue: fc.oneof(real(0, 1), fc.constant(1)),
    fatigueRate: real(0.05, 1),
  },
  { requiredKeys: [] },
);

/** `[fleet, event]` */
export const situations = (price = anyPrice) =>
  fleets.chain((fleet) => fc.tuple(fc.constant(fleet), eventsFor(fleet, price)));
