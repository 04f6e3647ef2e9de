import { basename } from "node:path";
import { groups } from "d3-array";
import { counted } from "../text/numbers.ts";
import { printable } from "../text/words.ts";

/** A line for each way in which files were read, beginning with the files. */
export function alike<File extends { name: string }>(files: File[], howRead: (file: File) => string): string[] {
  return groups(files, howRead).map(([note, [first, ...rest]]) =>
    printable(`${basename(first.name)}${rest.length > 0 ? ` and ${counted(rest.length, "more file")}` : ""}: ${note}`),
  );
}
