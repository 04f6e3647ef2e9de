import { printable } from "../text/words.ts";

export type DecimalMark = "." | ",";
export type DateOrder = "dmy" | "mdy";

/** What settles a file's form where the file itself does not. */
export interface TableOptions {
  decimal?: DecimalMark;
  /** The code page of text that is not Unicode, such as `windows-1251`. */
  encoding?: string;
  /** The name of a workbook's sheet. */
  sheet?: string;
  dateOrder?: DateOrder;
  /** Where the user sets these options, so that messages spell them rightly. By default in a study. */
  setIn?: "study" | "command";
  /** Told of what was read but deserves a look. By default it goes to standard error. */
  warn?: (message: string) => void;
}

/** An option as the user would type it: `--date-order dmy` on a command, `dateOrder: "dmy"` in a study. */
export function spellOption(options: TableOptions, key: string, value: string): string {
  if (options.setIn !== "command") return `${key}: ${JSON.stringify(value)} in the study`;
  const flag = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `--${flag} ${/^[\w/-]+$/.test(value) ? value : JSON.stringify(value)}`;
}

export function warn(options: TableOptions, message: string): void {
  if (options.warn) options.warn(printable(message));
  else console.error(`warning: ${printable(message)}`);
}
