import { randomBytes } from "node:crypto";
import { mkdir, open, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, messageOf, RunError } from "../model/errors.ts";

/** Matches the name of a file that is still being written, and captures the writer's process id. */
export const UNFINISHED = /\.fairvpp-(\d+)-[0-9a-f]{8}\.tmp$/;

type Content = Uint8Array | string | Iterable<string> | AsyncIterable<string>;

export function unfinishedName(path: string): string {
  return `${path}.fairvpp-${process.pid}-${randomBytes(4).toString("hex")}.tmp`;
}

/** Writes a new file, and waits until it is on the disk. */
export async function writeDurably(path: string, content: Content): Promise<void> {
  const file = await open(path, "wx");
  try {
    await writeFile(file, content);
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** Writes a file that appears whole or not at all, creating its folder if need be, and only once `first` has succeeded. */
export async function writeAtomically(
  path: string,
  content: Content,
  first?: () => unknown,
  write = writeDurably,
): Promise<void> {
  const unfinished = unfinishedName(path);
  const failed = (error: unknown): never => {
    throw cannotWrite(path, error);
  };
  try {
    await mkdir(dirname(path), { recursive: true }).catch(failed);
    await write(unfinished, content).catch(failed);
    await first?.();
    await rename(unfinished, path).catch(failed);
  } catch (error) {
    await rm(unfinished, { force: true }).catch(() => undefined);
    throw error;
  }
}

export function cannotWrite(path: string, error: unknown): RunError {
  return new RunError(`Cannot write ${path}: ${writeProblem(error)}`, { cause: error });
}

function writeProblem(error: unknown): string {
  switch (codeOf(error)) {
    case "ENOSPC":
    case "EDQUOT":
      return "the disk is full. Free some space and repeat the command.";
    case "EFBIG":
      return "the file is larger than this system allows. Raise the limit or choose another place.";
    case "EACCES":
    case "EPERM":
    case "EROFS":
      return "permission denied. Choose a place where you can write.";
    case "EISDIR":
      return "it is a folder. Name a file.";
    case "EEXIST":
    case "ENOTDIR":
      return "part of that path is a file, not a folder. Choose another place.";
    default:
      return messageOf(error);
  }
}
