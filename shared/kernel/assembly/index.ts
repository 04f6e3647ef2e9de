/** The exact kernel, in AssemblyScript with 128-bit vectors. `../kernel.ts` is its only caller. */

import { turnTo } from "./event";
import { prepare as prepareFleet, resizeFleet } from "./fleet";
import { solve } from "./methods";
import { resizeOutlook } from "./outlook";
import { observe } from "./participation";
import { advance } from "./settle";
import { prepareBlocks } from "./sums";

export { noteRents } from "./auction";
export { BATCH, batch, terms } from "./event";
export {
  assumedRho,
  assumedState,
  assumedTiredness,
  available,
  cap,
  capacity,
  classOf,
  cost,
  greedy,
  rho,
  scratchC as rent,
  served,
  share,
  state,
  tiredness,
} from "./fleet";
export { classRho, clearings, fade, kinds, levels, outlook, persistences, rents, scales, usualShare } from "./outlook";
export { decay } from "./participation";
export { measure } from "./settle";
export { tally } from "./tally";
export { advance, observe, solve };

export function resize(consumers: i32): void {
  resizeFleet(consumers);
  resizeOutlook();
}

export function prepare(): void {
  prepareFleet();
  prepareBlocks();
}

/** Takes the fleet through the first `events` of the batch. Single steps work on its first. */
export function run(method: i32, events: i32): void {
  for (let row = 0; row < events; row++) {
    turnTo(row);
    observe();
    solve(method);
    advance();
  }
  turnTo(0);
}
