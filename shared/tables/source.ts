import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { InputError, messageOf } from "../model/errors.ts";
import { type InputFile, readInputFile, unreadable } from "./input-file.ts";

/** Small enough for a chunk's rows to die young, which keeps garbage collection cheap. */
const CHUNK_BYTES = 2 ** 16;

/** A file's bytes, in memory or on disk. */
export interface Source {
  name: string;
  size: number;
  /** The bytes from `start` up to `end`. */
  chunks(start: number, end: number): AsyncIterable<Uint8Array>;
}

export function memorySource({ name, bytes }: InputFile): Source {
  return {
    name,
    size: bytes.length,
    async *chunks(start: number, end: number): AsyncGenerator<Uint8Array> {
      for (let at = start; at < end; at += CHUNK_BYTES) yield bytes.subarray(at, Math.min(end, at + CHUNK_BYTES));
    },
  };
}

/** A file that is read piece by piece. A pipe can be read only once, so it is held in memory. */
export async function diskSource(path: string): Promise<Source> {
  const status = await stat(path).catch((error) => Promise.reject(unreadable(path, error)));
  if (!status.isFile()) return memorySource(await readInputFile(path));
  return {
    name: path,
    size: status.size,
    async *chunks(start: number, end: number): AsyncGenerator<Uint8Array> {
      try {
        if (end > start) yield* createReadStream(path, { start, end: end - 1, highWaterMark: CHUNK_BYTES });
      } catch (error) {
        throw unreadable(path, error);
      }
    },
  };
}

export async function readRange(source: Source, start: number, end: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source.chunks(start, Math.min(end, source.size))) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function* gunzip(name: string, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const [{ pipeline }, { createGunzip }] = await Promise.all([import("node:stream"), import("node:zlib")]);
  try {
    // An error at either end reaches the loop through the last stream.
    yield* pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
  } catch (error) {
    throw damaged(name, "gzip", error);
  }
}

export function damaged(name: string, format: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    `${name}: this ${format} file is damaged or cut short (${messageOf(error)}). Download or save it again.`,
  );
}
