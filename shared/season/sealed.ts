/**
 * A sealed folder has a JSON file and some tables, appears whole or not at all, and is never written again. Renaming
 * onto a folder that is not empty fails, so of two writers exactly one wins, and there is no lock for a kill to leave.
 */

import { existsSync, readFileSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { codeOf, InputError, messageOf, RunError } from "../model/errors.ts";
import { cannotWrite, UNFINISHED, unfinishedName, writeDurably } from "../stores/atomic.ts";
import { sha256 } from "../stores/digest.ts";
import { type Columns, decodeParquet, encodeParquet, type Row } from "../tables/typed-parquet.ts";
import { TABLES, type TableName } from "./format.ts";

export interface Seals {
  /** The SHA-256 of each table's file. */
  tables: Partial<Record<TableName, string>>;
  /** The SHA-256 of all other keys. */
  seal: string;
}

type Tables = Partial<Record<TableName, Iterable<Row>>>;

interface Sealed {
  notes: Seals;
  files: { name: string; bytes: Uint8Array }[];
}

const ABANDONED_AFTER_MS = 3_600_000;

export function sealed(notes: object, tables: Tables): Sealed {
  const files = Object.entries(tables).map(([name, rows]) => ({
    name,
    bytes: encodeParquet(TABLES[name as TableName], rows),
  }));
  const unsealed = { ...notes, tables: Object.fromEntries(files.map(({ name, bytes }) => [name, sha256(bytes)])) };
  return { notes: { ...unsealed, seal: sha256(JSON.stringify(unsealed)) }, files };
}

/**
 * Writes the notes to the JSON file `path` in `season`, and the tables beside it. Gives false, and leaves nothing, if
 * another command has made that folder first.
 */
export async function writeSealed(season: string, path: string, { notes, files }: Sealed): Promise<boolean> {
  const folder = join(season, dirname(path));
  // Outside the record, where another program's pattern for the entries cannot match it.
  const unfinished = unfinishedName(join(season, "entry"));
  try {
    await mkdir(dirname(folder), { recursive: true });
    await mkdir(unfinished);
    for (const { name, bytes } of files) await writeDurably(join(unfinished, `${name}.parquet`), bytes);
    await writeDurably(join(unfinished, basename(path)), `${JSON.stringify(notes, null, 2)}\n`);
    await flush(unfinished);
    await rename(unfinished, folder);
  } catch (error) {
    await rm(unfinished, { recursive: true, force: true }).catch(() => undefined);
    if (existsSync(join(season, path))) return false;
    throw cannotWrite(folder, error);
  }
  for (const parent of new Set([dirname(folder), season])) await flush(parent);
  await removeAbandoned(season).catch(() => undefined);
  return true;
}

/** Makes a folder's names outlast a power cut, on systems that can. */
async function flush(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

/** What killed commands left. It is moved first, so that a writer that was only asleep fails rather than commits a part. */
async function removeAbandoned(season: string): Promise<void> {
  for (const name of (await readdir(season)).filter((name) => UNFINISHED.test(name))) {
    if (Date.now() - (await stat(join(season, name))).mtimeMs < ABANDONED_AFTER_MS) continue;
    const moved = unfinishedName(join(season, "abandoned"));
    await rename(join(season, name), moved);
    await rm(moved, { recursive: true });
  }
}

export function damaged(path: string, fault: string): InputError {
  return new InputError(
    `${path} ${fault}, so the season cannot be replayed. Restore it from a backup. To change a figure, repeat its command with --correct.`,
  );
}

/** Synchronous, since a long season has thousands of small files. */
function bytesAt(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") throw damaged(path, "is missing");
    throw new RunError(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** `checkFirst` sees the notes before their seal is checked, which a later format may make in another way. */
export function readNotes<Notes>(path: string, checkFirst?: (notes: Notes) => void): Notes & Seals {
  const text = bytesAt(path).toString();
  let notes: Notes & Seals;
  try {
    notes = { ...JSON.parse(text) };
  } catch {
    throw damaged(path, "is not JSON");
  }
  checkFirst?.(notes);
  const { seal, ...unsealed } = notes;
  if (seal !== sha256(JSON.stringify(unsealed))) throw damaged(path, "has been changed");
  return notes;
}

/** Some columns of a table beside the JSON file `path`. */
export async function readSealedTable<Name extends TableName, Column extends keyof (typeof TABLES)[Name] & string>(
  path: string,
  { tables }: Seals,
  name: Name,
  columns: Column[],
): Promise<Record<Column, Columns[string]>> {
  const file = join(dirname(path), `${name}.parquet`);
  const bytes = bytesAt(file);
  if (sha256(bytes) !== tables[name]) throw damaged(file, "has been changed");
  const schema = Object.entries(TABLES[name]).filter(([column]) => columns.includes(column as Column));
  return (await decodeParquet(Object.fromEntries(schema), bytes)).columns as Record<Column, Columns[string]>;
}

/** An empty cell becomes NaN. */
export function numbersOf(column: Columns[string]): Float64Array {
  return new Float64Array(column.length).map((_, row) => (column[row] as number | null) ?? Number.NaN);
}

/** Rows made one at a time, so that a large fleet's never all exist. */
export function* rowsOf(count: number, rowAt: (index: number) => Row): Generator<Row> {
  for (let index = 0; index < count; index++) yield rowAt(index);
}
