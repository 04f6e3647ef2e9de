/** A season as its folder has it: what `start` fixed, and the record of events since. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../model/errors.ts";
import type { Cell } from "../model/settings.ts";
import type { Fleet } from "../model/types.ts";
import type { Programme } from "../simulate/simulator.ts";
import { FORMAT_VERSION, LAYOUT, type Start } from "./format.ts";
import { numbersOf, readNotes, readSealedTable, type Seals } from "./sealed.ts";

export const START_FILE = join(LAYOUT.start, "season.json");

export interface Season extends Start, Seals {
  folder: string;
  /** In merit order, as is every column by consumer. */
  fleet: Fleet;
  /** Each consumer's place in the fleet's file, from 0. */
  rows: number[];
  firstState: Float64Array;
  /** Each consumer's cap on its served total; infinite without one. */
  caps: Float64Array;
  programme: Programme;
  cell: Cell;
}

export async function openSeason(folder: string): Promise<Season> {
  const path = join(checkedFolder(folder), START_FILE);
  if (!existsSync(path) && !existsSync(join(folder, LAYOUT.record))) {
    throw new InputError(
      `${folder} is not a season's folder. Check the path, or make one with "fairvpp season start".`,
    );
  }
  const start = readNotes<Start>(path, ({ formatVersion }) => {
    if (formatVersion > FORMAT_VERSION) {
      throw new InputError(
        `${folder} has format ${formatVersion}, and this fairvpp reads up to ${FORMAT_VERSION}. Upgrade it.`,
      );
    }
  });
  const columns = await readSealedTable(path, start, "fleet", [
    "id",
    "row",
    "cost",
    "capacity",
    "rho",
    "state",
    "season_cap",
    "group",
  ]);
  const [cost, capacity, rho, firstState, ownCaps] = [
    columns.cost,
    columns.capacity,
    columns.rho,
    columns.state,
    columns.season_cap,
  ].map(numbersOf);
  const numbers = { cost, capacity, rho, ...(ownCaps.some((cap) => !Number.isNaN(cap)) && { seasonCap: ownCaps }) };
  const group = columns.group as string[];
  const market = start.tables.market
    ? await readSealedTable(path, start, "market", ["price", "demand"])
    : { price: [], demand: [] };

  const { policy, alpha, lambda, eta, rhoScale, seasonCap, shortfallPenalty, fatigue, fatigueRate } = start.settings;
  return {
    ...start,
    folder,
    fleet: { id: columns.id as string[], ...numbers, ...(group.some((name) => name !== "") && { group }) },
    rows: columns.row as number[],
    firstState,
    caps: ownCaps.map((cap) => (Number.isNaN(cap) ? (seasonCap ?? Number.POSITIVE_INFINITY) : cap)),
    programme: {
      fleet: numbers,
      record: { price: numbersOf(market.price), demand: numbersOf(market.demand) },
      seasonCap,
      shortfallPenalty,
      fatigue,
      fatigueRate,
    },
    cell: { policy, alpha, lambda: lambda ?? Number.POSITIVE_INFINITY, eta, rhoScale },
  };
}

export function checkedFolder(folder: unknown): string {
  if (typeof folder === "string" && folder !== "") return folder;
  throw new InputError("The season's folder has no name. Give its path.");
}

/** An item for each consumer, in the order of the fleet's file. */
export function inFileOrder<Item>({ rows }: Season, itemOf: (rank: number) => Item): Item[] {
  const items = new Array<Item>(rows.length);
  for (const [rank, row] of rows.entries()) items[row] = itemOf(rank);
  return items;
}
