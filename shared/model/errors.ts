/** The user's input is at fault. The message names the file, the row or key, and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Valid work could not be finished: a full disk, a crashed worker, a failed cloud run. */
export class RunError extends Error {
  override readonly name = "RunError";
}

export function messageOf(error: unknown): string {
  if (error instanceof Error) return error.message;
  // A user's code can throw anything, even an object that has no text.
  return typeof error === "object" && error !== null && !("toString" in error) ? "an object" : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
