/** The exact kernel, in AssemblyScript with 128-bit vectors. `../kernel.ts` is its only caller. */

import { prepare as prepareFleet } from "./fleet";
import { prepareBlocks } from "./sums";

export { event } from "./event";
export { available, capacity, cost, greedy, resize, rho, served, share, state } from "./fleet";
export { solve } from "./methods";
export { decay, observe } from "./participation";
export { advance, measure } from "./settle";

export function prepare(): void {
  prepareFleet();
  prepareBlocks();
}
