import type { PreparedRun } from "../sweep/prepare.ts";
import type { Capacity } from "./deployment.ts";
import type { Quote } from "./quote.ts";

/** What a run would take on a stack. */
export interface Offer extends Quote {
  capacity: Capacity;
  /** The account's Lambda quota, if it could be read. */
  quota?: number;
  /** Shards at once: the stack's concurrency, or the quota if that is less. */
  workers: number;
}

/** How a run in the cloud is getting on, in the order in which these come. */
export type CloudEvent =
  | { step: "joined"; prepared: PreparedRun }
  | { step: "quoted"; prepared: PreparedRun; offer: Offer; shardsDone: number }
  | { step: "starting" | "started"; id: string }
  | { step: "simulating"; shardsDone: number; shards: number; throttled: boolean }
  | { step: "downloading"; id: string; folder: string; done: number; files: number };

/** How the command, unlike a script, takes part. */
export interface Onlooker {
  onEvent?: (event: CloudEvent) => void;
  /** Returns only if the user agrees to what is said. */
  confirm?: (statement: string) => Promise<void>;
}
