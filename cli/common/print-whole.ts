import { fstatSync, fsyncSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { codeOf, messageOf, RunError } from "../../shared/model/errors.ts";
import { printable } from "../../shared/text/words.ts";

const OUTPUT = 1;

/**
 * Prints `text`, and resolves only when all of it is out. `process.stdout` will not do: it reports a failure later,
 * and a file that took only a part not at all. `consequence` tells the user where a failure leaves them.
 */
export async function printWhole(text: string, consequence: string): Promise<void> {
  if (isatty(OUTPUT)) {
    const shown = text.split("\n").map(printable).join("\n");
    return new Promise((resolve) => process.stdout.write(shown, (error) => error || resolve()));
  }
  const bytes = Buffer.from(text);
  try {
    for (let done = 0; done < bytes.length; ) {
      try {
        done += writeSync(OUTPUT, bytes, done);
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw error;
        await new Promise((resolve) => setTimeout(resolve, 2));
      }
    }
    if (fstatSync(OUTPUT).isFile()) fsyncSync(OUTPUT);
  } catch (error) {
    const causes: Record<string, string> = { ENOSPC: "the disk is full", EPIPE: "its reader has gone" };
    const cause = causes[codeOf(error) ?? ""] ?? messageOf(error);
    throw new RunError(`Cannot write the list to standard output: ${cause}. ${consequence}`, { cause: error });
  }
}

/** For `.catch`, where a reader such as `head` may stop early without harm. */
export function unlessReaderLeft(error: Error): void {
  if (codeOf(error.cause) !== "EPIPE") throw error;
}
