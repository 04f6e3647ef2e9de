import { readFile } from "node:fs/promises";
import { codeOf, InputError, messageOf } from "../model/errors.ts";

/** A user's file, wherever it came from. `name` is how messages refer to it. */
export interface InputFile {
  name: string;
  bytes: Uint8Array;
}

export function unreadable(path: string, error: unknown): InputError {
  const remedies: Record<string, string> = {
    ENOENT: "no such file. Check the path.",
    ENOTDIR: "no such file. Check the path.",
    EISDIR: "this is a folder. Name a file in it.",
    EACCES: "permission denied. Make the file readable.",
  };
  return new InputError(`${path}: ${remedies[codeOf(error) ?? ""] ?? `cannot be read (${messageOf(error)}).`}`);
}

export async function readInputFile(path: string): Promise<InputFile> {
  if (path.startsWith("s3://")) {
    throw new InputError(
      `${path} is an address. Download it and give its path on this machine, or run the study with --cloud.`,
    );
  }
  try {
    return { name: path, bytes: await readFile(path) };
  } catch (error) {
    throw unreadable(path, error);
  }
}
