import { KERNEL_BASE64 } from "./binary.generated.ts";

export const COLUMN_NAMES = ["cost", "capacity", "rho", "state", "available", "greedy", "share", "served"] as const;

/** What `assembly/index.ts` exports. A column's global holds its address. */
export interface Instance extends Record<(typeof COLUMN_NAMES)[number] | "totals", WebAssembly.Global> {
  memory: WebAssembly.Memory;
  resize(consumers: number): void;
  prepare(): void;
  decay(x: number): number;
  observe(eta: number, shock: number): void;
  solve(price: number, demand: number, strict: number, alpha: number, lambda: number, noSpread: number): void;
  settle(price: number): void;
}

let compiled: WebAssembly.Module | undefined;

export function instantiate(): Instance {
  compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"));
  return new WebAssembly.Instance(compiled).exports as unknown as Instance;
}
