import { InputError } from "../model/errors.ts";
import { printable } from "../text/words.ts";
import { damaged, memorySource, readRange, type Source } from "./source.ts";

export const ZIP = "PK\x03\x04";
const LARGEST_MEMBER_BYTES = 2e9;
/** AEMO packs a day's archives into a month's. */
const DEEPEST = 3;
/** Folders, what systems leave behind, and papers that come with the data. */
const NOT_DATA =
  /\/$|(^|\/)(__MACOSX\/|\.|(read.?me|licen[cs]e)[^/]*$|thumbs\.db$)|\.(pdf|docx?|html?|md|png|jpe?g|xsl[t]?|xsd|json)$/i;

/** The tables in a zip archive, in order of name and unpacked one at a time. Any other file is its own one member. */
export async function* membersOf(source: Source, depth = 0): AsyncGenerator<Source> {
  if ((await readRange(source, 0, 4)).toString("latin1") !== ZIP || /\.xlsx$/i.test(source.name)) return yield source;
  if (source.size > LARGEST_MEMBER_BYTES || depth === DEEPEST) throw tooLarge(source.name);
  const [{ unzipSync }, bytes] = await Promise.all([import("fflate"), readRange(source, 0, source.size)]);
  const unzip = (filter: (entry: { name: string; originalSize: number }) => boolean): Uint8Array[] => {
    try {
      return Object.values(unzipSync(bytes, { filter }));
    } catch (error) {
      throw damaged(source.name, "zip", error);
    }
  };
  const sizes = new Map<string, number>();
  unzip(({ name, originalSize }) => !sizes.set(name, originalSize));
  if (sizes.has("xl/workbook.xml")) return yield source;
  if (sizes.has("content.xml") || sizes.has("[Content_Types].xml")) {
    throw new InputError(`${source.name}: this is a document or a workbook other than xlsx. Save it as xlsx or CSV.`);
  }
  const names = [...sizes.keys()].filter((name) => !NOT_DATA.test(name)).sort();
  if (names.length === 0) throw new InputError(`${source.name}: this zip archive holds no table. Download it again.`);
  // The folder that was packed is no part of its files' names.
  const folder = names[0].replace(/[^/]*$/, "");
  const skipped = names.every((name) => name.startsWith(folder)) ? folder.length : 0;
  for (const name of names) {
    const path = `${source.name}/${printable(name.slice(skipped))}`;
    if ((sizes.get(name) as number) > LARGEST_MEMBER_BYTES) throw tooLarge(path);
    const [member = new Uint8Array()] = unzip((entry) => entry.name === name);
    yield* membersOf(memorySource({ name: path, bytes: member }), depth + 1);
  }
}

/** For readers of one table. */
export async function onlyMemberOf(source: Source): Promise<Source> {
  const members = membersOf(source);
  const [first, second] = [await members.next(), await members.next()];
  if (second.done) return first.value;
  throw new InputError(`${source.name}: this zip archive holds several files. Unpack it, and name the one to read.`);
}

function tooLarge(name: string): InputError {
  return new InputError(`${name}: this is too large or too deeply packed to read from a zip archive. Unpack it.`);
}
