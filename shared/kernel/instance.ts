import { KERNEL_BASE64 } from "./binary.generated.ts";

export const COLUMN_NAMES = ["cost", "capacity", "rho", "state", "available", "greedy", "share", "served"] as const;

/** Where each number of `assembly/event.ts` lies. */
export const EVENT = {
  price: 0,
  demand: 1,
  shock: 2,
  eta: 3,
  alpha: 4,
  lambda: 5,
  noSpread: 6,
  availability: 7,
  reallocation: 8,
  greedyEnergy: 9,
  greedyPremium: 10,
  greedySpread: 11,
  energy: 12,
  premium: 13,
  spread: 14,
} as const;

/** What `assembly/index.ts` exports. A column's global holds its address. */
export interface Instance extends Record<(typeof COLUMN_NAMES)[number] | "event", WebAssembly.Global> {
  memory: WebAssembly.Memory;
  resize(consumers: number): void;
  prepare(): void;
  decay(x: number): number;
  observe(): void;
  solve(method: number): void;
  measure(): void;
  advance(): void;
}

let compiled: WebAssembly.Module | undefined;

export function instantiate(): Instance {
  compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"));
  return new WebAssembly.Instance(compiled).exports as unknown as Instance;
}
