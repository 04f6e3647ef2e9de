import { isUtf8 } from "node:buffer";
import { InputError } from "../model/errors.ts";
import { quoted } from "./cells.ts";
import type { InputFile } from "./input-file.ts";
import { spellOption, type TableOptions, warn } from "./options.ts";

const LONGEST_LINE_BYTES = 16 * 2 ** 20;

/** A whole file's text: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeText(file: InputFile): string {
  const wide = utf16Of(file.bytes);
  if (wide) return new TextDecoder(wide).decode(file.bytes);
  const remedy = "Save the file as UTF-8.";
  return withoutMarks(decodeWestern(asBuffer(file.bytes), file.name, remedy, () => undefined));
}

/** The same for a stream, which may also be in a code page that the user names. */
export async function* decodeStream(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  options: TableOptions,
): AsyncGenerator<string> {
  const decode = await lineDecoder(name, options);
  let wide: TextDecoder | null | undefined;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (wide === undefined) {
      const encoding = utf16Of(chunk);
      wide = encoding ? new TextDecoder(encoding) : null;
    }
    if (wide) {
      yield wide.decode(chunk, { stream: true });
      continue;
    }
    // No code page uses a line end's byte inside a letter, so whole lines decode on their own.
    const bytes = Buffer.concat([rest, chunk]);
    const end = Math.max(bytes.lastIndexOf(10), bytes.lastIndexOf(13)) + 1;
    rest = bytes.subarray(end);
    if (rest.length > LONGEST_LINE_BYTES) throw notATable(name);
    yield withoutMarks(decode(bytes.subarray(0, end)));
  }
  yield wide ? wide.decode() : withoutMarks(decode(rest));
}

export function notATable(name: string): InputError {
  return new InputError(`${name}: this is not a table. Save it as CSV, TSV, xlsx or Parquet.`);
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

async function lineDecoder(name: string, options: TableOptions): Promise<(bytes: Buffer) => string> {
  const { encoding } = options;
  if (encoding !== undefined) {
    const { default: iconv } = await import("iconv-lite");
    const known: boolean = iconv.encodingExists(encoding);
    if (!known) {
      throw new InputError(`Unknown encoding ${quoted(encoding)}. Name one such as windows-1250, gbk or shift_jis.`);
    }
    return (bytes) => {
      if (isUtf8(bytes)) return bytes.toString();
      const text = iconv.decode(bytes, encoding);
      if (!text.includes("\uFFFD")) return text;
      throw new InputError(`${name}: the text is not in ${encoding}. Name its real encoding, or save it as UTF-8.`);
    };
  }
  const example = spellOption(options, "encoding", "windows-1251");
  const remedy = `Name its encoding, as in ${example} (or windows-1250, gbk, shift_jis, cp949), or save it as UTF-8.`;
  let warned = false;
  return (bytes) =>
    decodeWestern(bytes, name, remedy, (word) => {
      if (!warned) warn(options, `${name} is not UTF-8 and was read as Windows-1252. Is ${word} misspelt? ${remedy}`);
      warned = true;
    });
}

/** UTF-8 where the bytes are that, and Windows-1252 where they are not: edited files mix the two. */
function decodeWestern(bytes: Buffer, name: string, remedy: string, onGuess: (word: string) => void): string {
  if (isUtf8(bytes)) return bytes.toString();
  const western = new TextDecoder("windows-1252");
  return bytes.toString("latin1").replace(/(?<![a-z])[a-z]*[\x80-\xff][a-z\x80-\xff]*/gi, (raw) => {
    const word = Buffer.from(raw, "latin1");
    if (isUtf8(word)) return word.toString();
    if (bytes.subarray(0, 1024).includes(0)) throw notATable(name);
    // Western words have an accent here and there. Other scripts are all high bytes.
    if (/[\x80-\xff]{4}/.test(raw)) throw new InputError(`${name}: the text is not UTF-8 or Western. ${remedy}`);
    // Without `stream`, some versions of Node decode Latin-1 instead and lose the euro sign.
    const text = western.decode(word, { stream: true });
    onGuess(quoted(text));
    return text;
  });
}

/** Files that were joined end to end have byte-order marks in the middle too. */
function withoutMarks(text: string): string {
  return text.replaceAll("\uFEFF", "");
}

function utf16Of(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, Latin letters give it away: every other byte is zero.
  const zeroes = [0, 1, 2, 3, 4, 5].map((index) => Number(bytes[index] === 0)).join("");
  return zeroes === "010101" ? "utf-16le" : zeroes === "101010" ? "utf-16be" : undefined;
}
