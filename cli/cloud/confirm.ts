import { createInterface } from "node:readline";
import { InputError, RunError } from "../../shared/model/errors.ts";

/** Returns only if the user agrees. `otherwise` says what has not happened. */
export async function confirm(
  statement: string,
  otherwise: string,
  input = process.stdin,
  output = process.stderr,
): Promise<void> {
  if (!input.isTTY) throw new InputError(`${statement} ${otherwise} Add --yes to go ahead.`);

  const terminal = createInterface({ input, output });
  // Ctrl-C and Ctrl-D close it without an answer.
  const answer = await new Promise<string | undefined>((resolve) => {
    terminal.once("close", () => resolve(undefined)).question(`${statement} Go ahead? [y/N] `, resolve);
  });
  terminal.close();
  if (answer === undefined) output.write("\n");
  if (!/^\s*y(es)?\s*$/i.test(answer ?? "")) throw new RunError(otherwise);
}
