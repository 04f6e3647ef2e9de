import { withSimulator } from "../../shared/simulate/simulator.ts";

export const CELL = { alpha: 0.5, lambda: Infinity, rhoScale: 1, eta: 6 };

export const simulated = (programme, path, cell, options) =>
  withSimulator({ record: path, ...programme }, ({ run }) => run(path, { ...CELL, ...cell }, options));

/** Each event's shares, with the availability that they came from. */
export function dispatches(programme, path, cell, world) {
  const events = [];
  withSimulator({ record: path, ...programme }, ({ run, columns }) => {
    const onEvent = () => events.push({ share: [...columns.share], available: [...columns.available] });
    run(path, { ...CELL, ...cell }, { world, onEvent });
  });
  return events;
}
