import { formatCount } from "../text/numbers.ts";
import { shellWord } from "../text/words.ts";
import { DEFAULT_STACK } from "./deployment.ts";

/** Rounded up to the cent, so that nothing looks free. */
export function formatDollars(dollars: number): string {
  const cents = Math.ceil(dollars * 100 - 1e-9);
  return `$${formatCount(Math.floor(cents / 100))}.${String(cents % 100).padStart(2, "0")}`;
}

/** A command for the user to copy. */
export function commandFor(
  name: "status" | "cancel" | "fetch",
  run: string,
  { stack = DEFAULT_STACK, out, overwrite }: { stack?: string; out?: string; overwrite?: boolean },
): string {
  const flags = [
    stack !== DEFAULT_STACK && `--stack ${stack}`,
    out && `--out ${shellWord(out)}`,
    overwrite && "--overwrite",
  ];
  return ["fairvpp", name, run, ...flags.filter(Boolean)].join(" ");
}

export function sentence(text: string): string {
  return text.replace(/\.?$/, ".");
}
