import type { Condition } from "../series/selection.ts";
import type { InputFile } from "../tables/input-file.ts";
import { readIds as read } from "./files.ts";
import type { MeterOptions } from "./options.ts";

export type { Condition };
export const readIds = (file: InputFile, where: string[], options: MeterOptions): ReturnType<typeof read> =>
  read(file, { ...options, where });
