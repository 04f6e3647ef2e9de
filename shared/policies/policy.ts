import type { Method } from "../kernel/solver.ts";

/** A way to dispatch. Studies, flags, the sweep, the verdict and the figures know of a policy only what is here. */
export interface PolicyDefinition<Name extends string = string> {
  name: Name;
  /** Follows the name to make a sentence. */
  summary: string;
  /** How the kernel decides an event. */
  method: Method;
  /** Whether it gives up energy that greedy would sell, in order to keep to α. */
  curtails: boolean;
  /** Whether it bounds the spread of shares by α, as the paper's fair policies do. */
  boundsSpread: boolean;
  /** Dashes tell policies apart in grey print, and let one show where another lies on top of it. */
  line: { colour: "ink" | "vermilion" | "blue" | "purple" | "orange" | "sky"; dash?: string };
}
