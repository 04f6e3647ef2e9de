import type { LoadedKernel } from "../kernel/kernel.ts";
import type { Method, Solver } from "../kernel/solver.ts";
import type { FleetNumbers, Market, Rules, Scenario } from "../model/types.ts";

/** What an operator knows when it starts on a path. */
export interface Briefing extends Scenario, Rules {
  fleet: FleetNumbers;
  alpha: number;
  /** Events like those to come. Their order means nothing. */
  record: Market;
  /** The events from the one in hand on, any penalty added to their prices. A decision may rest on the next `lookahead` of them, and on no others. */
  path: Market;
  /** The events before `path`, likewise. */
  past?: Market;
  lookahead: number;
  /** The number of the event in hand, from 0, and how many the season has. */
  index: number;
  periods: number;
}

/** A way to dispatch. Studies, flags, the sweep, the verdict and the figures know of a policy only what is here. */
export interface PolicyDefinition<Name extends string = string> {
  name: Name;
  /** Follows the name to make a sentence. */
  summary: string;
  /** How the kernel decides an event. */
  method: Method;
  /** Readies the kernel for a path. If it returns a solver, that decides each event in place of `method`. */
  begin?(kernel: LoadedKernel, briefing: Briefing): Solver | undefined;
  /** What it decides by, beyond the event in hand: who was served so far, or also a market's record. */
  needs?: "history" | "market";
  /** Whether it gives up energy that greedy would sell, in order to keep to α. */
  curtails: boolean;
  /** Whether it bounds the spread of shares by α, as the paper's fair policies do. */
  boundsSpread: boolean;
  /** Its time for a consumer and an event, against the paper's policies. Shards and quotes are sized by it. */
  effort: number;
  /** Dashes tell policies apart in grey print, and let one show where another lies on top of it. */
  line: { colour: "ink" | "vermilion" | "blue" | "purple" | "orange" | "sky"; dash?: string };
}
