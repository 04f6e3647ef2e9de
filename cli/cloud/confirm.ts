import { createInterface } from "node:readline";
import { ASK_ABOVE_DOLLARS } from "../../shared/cloud/deployment.ts";
import { InputError, RunError } from "../../shared/model/errors.ts";
import { formatDollars } from "./wording.ts";

/** Returns only if the cost is small or the user agrees to it. */
export async function confirmCost(dollars: number, input = process.stdin, output = process.stderr): Promise<void> {
  if (dollars <= ASK_ABOVE_DOLLARS) return;
  const cost = `This run is likely to cost ${formatDollars(dollars)}, which is more than ${formatDollars(ASK_ABOVE_DOLLARS)}.`;
  if (!input.isTTY) throw new InputError(`${cost} Nothing was started. Add --yes to go ahead.`);

  const terminal = createInterface({ input, output });
  // Ctrl-C and Ctrl-D close it without an answer.
  const answer = await new Promise<string | undefined>((resolve) => {
    terminal.once("close", () => resolve(undefined)).question(`${cost} Go ahead? [y/N] `, resolve);
  });
  terminal.close();
  if (answer === undefined) output.write("\n");
  if (!/^\s*y(es)?\s*$/i.test(answer ?? "")) throw new RunError("Nothing was started.");
}
