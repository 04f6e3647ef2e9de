import { KERNEL_BASE64 } from "./binary.generated.ts";

export const COLUMN_NAMES = [
  "cost",
  "capacity",
  "rho",
  "state",
  "available",
  "greedy",
  "share",
  "served",
  "tiredness",
  "cap",
  "assumedRho",
  "assumedState",
  "assumedTiredness",
] as const;
export type ColumnName = (typeof COLUMN_NAMES)[number];

/** Where each of the terms in `assembly/event.ts` lies. */
export const TERMS = {
  eta: 0,
  fatigue: 1,
  fatigueRate: 2,
  capped: 3,
  alpha: 4,
  lambda: 5,
  noSpread: 6,
  rounding: 7,
  mistaken: 8,
  assumedEta: 9,
  assumedFatigue: 10,
  elapsed: 11,
  penalty: 12,
  length: 13,
} as const;

/** The same for each event of a batch. */
export const EVENT = {
  price: 0,
  demand: 1,
  shock: 2,
  availability: 3,
  reallocation: 4,
  profit: 5,
  greedyProfit: 6,
  greedyEnergy: 7,
  greedySpread: 9,
  energy: 10,
  spread: 12,
  length: 13,
} as const;

export const TALLY_LENGTH = 11;

type OutlookName =
  | "outlook"
  | "classOf"
  | "classRho"
  | "usualShare"
  | "rents"
  | "kinds"
  | "scales"
  | "levels"
  | "persistences"
  | "fade"
  | "clearings"
  | "rent";

/** What `assembly/index.ts` exports. A column's global holds its address. */
export interface Instance
  extends Record<ColumnName | OutlookName | "terms" | "tally" | "batch" | "BATCH", WebAssembly.Global> {
  memory: WebAssembly.Memory;
  resize(consumers: number): void;
  prepare(): void;
  decay(x: number): number;
  observe(): void;
  solve(method: number): void;
  measure(): void;
  advance(): void;
  noteRents(): void;
  run(method: number, events: number): void;
}

let compiled: WebAssembly.Module | undefined;

function binary(): Uint8Array<ArrayBuffer> {
  const text = atob(KERNEL_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function instantiate(): Instance {
  compiled ??= new WebAssembly.Module(binary());
  return new WebAssembly.Instance(compiled).exports as unknown as Instance;
}
