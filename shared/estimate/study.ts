import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { stringify } from "yaml";
import { FAIR_POLICIES } from "../policies/list.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { sha256 } from "../stores/digest.ts";
import { DRAWS } from "./model/fit.ts";

const HEADING = "# Written by fairvpp estimate, which replaces it only while it is unedited: ";

const markOf = (body: string): string => sha256(body).slice(0, 12);

/** Writes a study of the fleet beside it, unless there is one that somebody has changed. Says whether it did. */
export async function writeStudy(
  path: string,
  { fleet, worlds, eta, synthetic }: { fleet: string; worlds?: string; eta?: number; synthetic: boolean },
): Promise<boolean> {
  const [first, ...rest] = (await readFile(path, "utf8").catch(() => undefined))?.split(/\r?\n/) ?? [];
  if (first !== undefined && first !== HEADING + markOf(rest.join("\n"))) return false;
  const line = (key: string, value: unknown, comment: string): string =>
    `${key}: ${stringify(value, { collectionStyle: "flow", flowCollectionPadding: false, lineWidth: 0, blockQuote: false }).trimEnd()} # ${comment}\n`;
  const body = [
    line("fleet", basename(fleet), synthetic ? "from SYNTHETIC readings" : "paths are relative to this file"),
    line("market", "market.csv", "make it with fairvpp market"),
    worlds && line("worlds", basename(worlds), "what the readings allow"),
    eta && line("eta", Number(eta.toPrecision(3)), "the estimate, which the policies plan with"),
    worlds && line("replications", DRAWS, "one for each world"),
    line("policies", FAIR_POLICIES, "each is compared with greedy dispatch"),
  ]
    .filter(Boolean)
    .join("");
  await writeAtomically(path, `${HEADING}${markOf(body)}\n${body}`);
  return true;
}
