import { dirname, isAbsolute, join } from "node:path";
import { isMap, isScalar, isSeq, LineCounter, parse, parseDocument, visit } from "yaml";
import { InputError, messageOf } from "../model/errors.ts";
import type { Study } from "../model/settings.ts";
import { quoted } from "../tables/cells.ts";
import { readInputFile } from "../tables/input-file.ts";
import { decodeText } from "../tables/text.ts";
import { checkStudy, PATH_KEYS, takesList, takesText } from "./keys.ts";

const LARGEST_STUDY_BYTES = 1_000_000;

/** Turns `KEY=VALUE` arguments into keys. A list is `[0.2, 0.5]` or `0.2,0.5`. */
export function parseAssignments(assignments: string[]): Record<string, unknown> {
  return Object.fromEntries(
    assignments.map((assignment) => {
      const [, name, value] = assignment.match(/^\s*([^=]+?)\s*=\s*(\S.*)$/s) ?? [];
      if (!name) throw new InputError(`--set ${assignment}: write KEY=VALUE, as in --set replications=200.`);
      if (takesText(name)) return [name, value];
      try {
        return [name, parse(takesList(name) && !value.startsWith("[") ? `[${value}]` : value, { logLevel: "error" })];
      } catch {
        throw new InputError(`--set ${assignment}: cannot read the value. Write a list as in --set alpha=0.2,0.5.`);
      }
    }),
  );
}

async function parseStudyFile(path: string): Promise<{ given: unknown; lines: Map<string, number> }> {
  const file = await readInputFile(path);
  const remedy = 'A study is YAML with "key: value" lines; "fairvpp init DIR" writes an example.';
  if (file.bytes.length > LARGEST_STUDY_BYTES) throw new InputError(`${path}: too large to be a study. ${remedy}`);
  const lineCounter = new LineCounter();
  // Text pasted from a page or a word processor brings no-break spaces and code fences; old Macs end lines with a return alone.
  const source = decodeText(file)
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00a0", " ")
    .replace(/^```\w* *$/gm, "");
  // The parser's own check for repeated keys compares each with every other.
  const document = parseDocument(source, { lineCounter, prettyErrors: false, logLevel: "error", uniqueKeys: false });
  const [error] = document.errors;
  if (error)
    throw new InputError(`${path}, line ${lineCounter.linePos(error.pos[0]).line}: ${error.message}. ${remedy}`);

  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      const repeated = items
        .map(({ key }) => key)
        .filter(isScalar)
        .find(({ value }, index) => seen.add(value).size <= index);
      if (!repeated) return;
      const { line } = lineCounter.linePos(repeated.range?.[0] ?? 0);
      throw new InputError(
        `${path}, line ${line}: Map keys must be unique, and ${quoted(String(repeated.value))} is there twice. Keep one.`,
      );
    },
  });

  const lines = new Map<string, number>();
  for (const { key, value } of isMap(document.contents) ? document.contents.items : []) {
    if (!isScalar(key)) continue;
    const { line } = lineCounter.linePos(key.range[0]);
    lines.set(String(key.value), line);
    const list = isSeq(value) && value.flow ? source.slice(value.range[0], value.range[1]) : "";
    if (/^[^.]*$/.test(list) && /\d,\d/.test(list) && /\d, /.test(list)) {
      throw new InputError(
        `${path}, line ${line}: ${key.value} mixes "," and ", " in its list. Write decimals with a point.`,
      );
    }
  }
  try {
    return { given: document.toJS(), lines };
  } catch (problem) {
    throw new InputError(`${path}: ${messageOf(problem)}. ${remedy}`);
  }
}

/** Reads and checks a study. Its paths are relative to the file; those in `overrides`, to the working folder. */
export async function readStudyFile(path: string, overrides: Record<string, unknown> = {}): Promise<Study> {
  const { given, lines } = await parseStudyFile(path);
  const whereIs = (key = ""): string => {
    if (Object.hasOwn(overrides, key)) return `--set ${key}`;
    return lines.has(key) ? `${path}, line ${lines.get(key)}` : path;
  };
  const study = checkStudy(lines.size > 0 ? { ...(given as object), ...overrides } : undefined, whereIs);
  for (const key of PATH_KEYS) {
    const input = study[key];
    // Only a run in the cloud can read from S3, and it brings its own reader.
    if (input === undefined || input.startsWith("s3://")) continue;
    if (/^\w\w+:\/\//.test(input)) {
      throw new InputError(`${whereIs(key)}: ${key} is an address. Download it, and give its path on this machine.`);
    }
    const standsAlone = Object.hasOwn(overrides, key) || isAbsolute(input);
    // A study written on Windows should run elsewhere too.
    if (!standsAlone) study[key] = join(dirname(path), input.replaceAll("\\", "/"));
  }
  return study;
}
