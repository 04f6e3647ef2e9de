import { join } from "node:path";
import { folderStore } from "../../shared/stores/folder.ts";
import { RESULTS } from "../../shared/sweep/layout.ts";
import { terminalOutcome } from "../../shared/verdict/words/terminal.ts";

const WIDEST = 100;

export const terminalWidth = (): number => Math.min(WIDEST, process.stdout.columns || WIDEST);

export const bold = (text: string): string => (process.stdout.hasColors?.() ? `\u001b[1m${text}\u001b[22m` : text);

/** The results are complete without this summary, so one that cannot be read is no reason to fail. */
async function summaryOf(folder: string): Promise<string | undefined> {
  try {
    const read = async (key: string) => JSON.parse(new TextDecoder().decode(await folderStore(folder).get(key)));
    return terminalOutcome(await read(RESULTS.decision), await read(RESULTS.verdict), terminalWidth(), bold);
  } catch {
    return undefined;
  }
}

/** Prints what a finished run in a folder on this machine found, and where its files are. */
export async function showOutcome(folder: string): Promise<void> {
  const summary = await summaryOf(folder);
  if (summary) console.log(`\n${summary}\n`);
  else
    console.error(`${join(folder, RESULTS.verdict)} is missing, damaged or from a later fairvpp, so it is not shown.`);
  console.log(`Results are in ${folder}`);
  console.log(`Open ${join(folder, RESULTS.report)} for the figures.`);
}
