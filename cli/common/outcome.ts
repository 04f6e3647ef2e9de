import { join } from "node:path";
import { folderStore } from "../../shared/stores/folder.ts";
import { RESULTS } from "../../shared/sweep/layout.ts";
import { VERDICT_VERSION, type Verdict } from "../../shared/verdict/format.ts";
import { terminalVerdict } from "../../shared/verdict/words/terminal.ts";

const WIDEST = 100;

/** The results are complete without this summary, so a verdict that cannot be read is no reason to fail. */
function summaryOf(bytes: Uint8Array | undefined): string | undefined {
  try {
    const verdict: Verdict = JSON.parse(new TextDecoder().decode(bytes));
    if (verdict.formatVersion > VERDICT_VERSION) return undefined;
    return terminalVerdict(verdict, Math.min(WIDEST, process.stdout.columns || WIDEST));
  } catch {
    return undefined;
  }
}

/** Prints what a finished run in a folder on this machine found, and where its files are. */
export async function showOutcome(folder: string): Promise<void> {
  const summary = summaryOf(await folderStore(folder).get(RESULTS.verdict));
  if (summary) console.log(`\n${summary}\n`);
  else
    console.error(`${join(folder, RESULTS.verdict)} is missing, damaged or from a later fairvpp, so it is not shown.`);
  console.log(`Results are in ${folder}`);
  console.log(`Open ${join(folder, RESULTS.report)} for the figures.`);
}
