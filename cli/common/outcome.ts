import { join } from "node:path";
import { messageOf } from "../../shared/model/errors.ts";
import { readOutcome } from "../../shared/runs/outcome.ts";
import { RESULTS } from "../../shared/sweep/layout.ts";
import { terminalOutcome } from "../../shared/verdict/words/terminal.ts";

const WIDEST = 100;

export const terminalWidth = (): number => Math.min(WIDEST, process.stdout.columns || WIDEST);

export const bold = (text: string): string => (process.stdout.hasColors?.() ? `\u001b[1m${text}\u001b[22m` : text);

/** Prints what a finished run in a folder on this machine found, and where its files are. */
export async function showOutcome(folder: string, page = join(folder, RESULTS.report)): Promise<void> {
  try {
    const { decision, verdict } = await readOutcome(folder);
    console.log(`\n${terminalOutcome(decision, verdict, terminalWidth(), bold)}\n`);
  } catch (error) {
    // The command has done its work, so a summary that cannot be read is no reason to fail.
    console.error(`The decision is not shown. ${messageOf(error)}`);
  }
  console.log(`Results are in ${folder}`);
  console.log(`Open ${page} for the figures.`);
}
