import { readFileSync } from "node:fs";
import papa from "papaparse";
import { loadStudy } from "../../shared/study/load.ts";
import { readStudyFile } from "../../shared/study/study-file.ts";
import { reference } from "./needs.ts";

export const readCsv = (path) =>
  papa.parse(readFileSync(path, "utf8"), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

export const loadNorway = async (keys = {}) => loadStudy(await readStudyFile(reference("norway/study.yaml"), keys));
