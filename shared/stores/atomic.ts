import { randomBytes } from "node:crypto";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, messageOf, RunError } from "../model/errors.ts";

/** Matches the name of a file that is still being written, and captures the writer's process id. */
export const UNFINISHED = /\.fairvpp-(\d+)-[0-9a-f]{8}\.tmp$/;

/** Writes a file that appears whole or not at all, creating its folder if need be. */
export async function writeAtomically(path: string, content: Uint8Array | string): Promise<void> {
  const unfinished = `${path}.fairvpp-${process.pid}-${randomBytes(4).toString("hex")}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(unfinished, "wx");
    try {
      await file.writeFile(content);
      await file.datasync();
    } finally {
      await file.close();
    }
    await rename(unfinished, path);
  } catch (error) {
    await rm(unfinished, { force: true }).catch(() => undefined);
    throw new RunError(`Cannot write ${path}: ${writeProblem(error)}`, { cause: error });
  }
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
