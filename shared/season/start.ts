import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { statesIn } from "../fleet/live.ts";
import { type FleetFile, readFleet, readFleetTable } from "../fleet/read.ts";
import { inOneMoney } from "../market/money.ts";
import { readMarket } from "../market/read.ts";
import { codeOf, InputError } from "../model/errors.ts";
import { meritOrder } from "../model/merit-order.ts";
import type { Fleet, Market } from "../model/types.ts";
import { BENCHMARK, type Policy, policyNamed } from "../policies/list.ts";
import { UNFINISHED } from "../stores/atomic.ts";
import { parseAssignments } from "../study/study-file.ts";
import { listed } from "../tables/cells.ts";
import { anyOf } from "../tables/columns.ts";
import { readInputFile } from "../tables/input-file.ts";
import { type TableOptions, warn } from "../tables/options.ts";
import { orNull } from "../tables/typed-parquet.ts";
import { significant } from "../text/numbers.ts";
import { FORMAT_VERSION, type Start } from "./format.ts";
import { warnOfCents } from "./readings.ts";
import { rowsOf, sealed, writeSealed } from "./sealed.ts";
import { checkedFolder, openSeason, START_FILE } from "./season.ts";
import { type MarketKeys, type SeasonKeys, settingsOf } from "./settings.ts";

export interface StartSeasonOptions extends TableOptions {
  /** A run's folder, whose decision gives all that the other options do not. */
  from?: string;
  fleet?: string;
  /** Past events, for a policy that learns from them. */
  market?: string;
  policy?: Policy;
  alpha?: number;
  eta?: number;
  /** Other keys, as in `["seasonCap=60", "holdout=0.1"]`. */
  set?: string[];
}

export interface StartedSeason extends Start {
  consumers: number;
  /** Whether the folder held this very season already. */
  repeated: boolean;
}

/** What a season starts from, before the user's own keys. */
interface Basis {
  fleet: FleetFile;
  states?: Float64Array;
  market?: Market;
  keys: SeasonKeys;
  run: string | null;
}

/** Fixes a season's fleet, policy, parameters and rules in a new folder. */
export async function startSeason(folder: string, options: StartSeasonOptions): Promise<StartedSeason> {
  await checkUnused(checkedFolder(folder));
  const keys = keysOf(options);
  const basis = await basisOf(options);
  const { settings, market: marketKeys } = settingsOf({ ...basis.keys, ...keys });
  const { fleet, market, synthetic } = await withMarket(basis, { ...options, ...marketKeys });
  if (policyNamed(settings.policy).needs === "market") {
    if (!market)
      throw new InputError(`${settings.policy} learns from past events. Give a table of them with --market.`);
    settings.periods ??= market.price.length;
  }

  const { states, run } = basis;
  const start = { formatVersion: FORMAT_VERSION, settings, run, synthetic };
  const rows = meritOrder(fleet);
  const tables = {
    fleet: rowsOf(rows.length, (rank) => {
      const row = rows[rank];
      return {
        id: fleet.id[row],
        row,
        cost: fleet.cost[row],
        capacity: fleet.capacity[row],
        rho: fleet.rho[row],
        state: states?.[row] ?? 1,
        season_cap: orNull(fleet.seasonCap?.[row] ?? Number.NaN),
        group: fleet.group?.[row] ?? "",
      };
    }),
    ...(market && {
      market: rowsOf(market.price.length, (row) => ({ price: market.price[row], demand: market.demand[row] })),
    }),
  };
  const whole = sealed(start, tables);
  const repeated = !(await writeSealed(folder, START_FILE, whole));
  if (repeated && (await openSeason(folder)).seal !== whole.notes.seal) {
    throw new InputError(
      `${folder} holds a season with another fleet, market or settings, and those are fixed. Name a new folder.`,
    );
  }
  return { ...start, consumers: rows.length, repeated };
}

async function checkUnused(folder: string): Promise<void> {
  const names = await readdir(folder).catch((error): string[] => {
    if (codeOf(error) === "ENOTDIR") throw new InputError(`${folder} is a file. Name a new folder for the season.`);
    return [];
  });
  const isEmpty = names.every((name) => UNFINISHED.test(name) || name.startsWith("."));
  if (isEmpty || existsSync(join(folder, START_FILE))) return;
  throw new InputError(`${folder} holds other files. Name a new or empty folder for the season.`);
}

function keysOf({ policy, alpha, eta, set = [] }: StartSeasonOptions): SeasonKeys {
  const given = [...Object.entries(parseAssignments(set)), ...Object.entries({ policy, alpha, eta })].filter(
    ([, value]) => value !== undefined,
  );
  const twice = given.find(([key], index) => given.findIndex(([other]) => other === key) < index);
  if (twice) throw new InputError(`${twice[0]} is given both by itself and with --set. Give it once.`);
  return Object.fromEntries(given);
}

function basisOf(options: StartSeasonOptions): Promise<Basis> {
  const { from, fleet } = options;
  if (from !== undefined && fleet === undefined) return basisInRun(from, options);
  if (fleet !== undefined && from === undefined) return basisInFile(fleet, options);
  throw new InputError(
    "A season starts from a run's decision or from a fleet. Give either --from RUN or --fleet FLEET.",
  );
}

async function basisInRun(folder: string, options: StartSeasonOptions): Promise<Basis> {
  const { chosenPlan } = await import("../runs/choice.ts");
  const { offFactors, run, decision, cell, rules, lookahead, periods, fleet, market, synthetic, currency } =
    await chosenPlan(folder);
  const { alpha, ...others } = cell;
  if (decision.basis === "grid") {
    warn(
      options,
      `The run tried several scenarios. Unless you set them, the season assumes eta ${cell.eta} and rhoScale ${cell.rhoScale}.`,
    );
  }
  for (const [name, factor] of offFactors) {
    warn(
      options,
      `The run's worlds had a ${name} of about ${significant(factor)}, but the season takes its fleet and market as they are.`,
    );
  }
  const isFloored = cell.policy !== decision.policy || alpha !== decision.alpha;
  if (decision.advice !== "switch" || isFloored || decision.floor?.met === false) {
    const { decisionHeadline } = await import("../verdict/words/decision.ts");
    warn(
      options,
      `The run says: ${decisionHeadline(decision)}${isFloored ? " The season keeps to the floor, unless you set a policy or alpha." : ""}`,
    );
  }
  // Greedy's α and a lookahead of 0 are no choices, and would undo another policy or `--ahead` without a word.
  const keys = {
    ...others,
    ...(cell.policy !== BENCHMARK && { alpha }),
    ...rules,
    lookahead: lookahead || undefined,
    periods,
    currency: currency ?? undefined,
  };
  return { fleet: { ...fleet, synthetic: synthetic.fleet || synthetic.market }, market, keys, run };
}

async function basisInFile(path: string, options: StartSeasonOptions): Promise<Basis> {
  const file = await readInputFile(path);
  const fleet = await readFleet(file, options);
  const table = await readFleetTable(file, { ...options, warn: () => undefined });
  const unused = table.header.filter(anyOf(["available", "delivered", "dispatch_eta", "dispatch_rho_scale"]));
  if (unused.length > 0) {
    warn(
      options,
      `${path}: ${listed(unused)} went unused. A season takes parameters from its settings, and availability and deliveries event by event.`,
    );
  }
  return { fleet, states: statesIn(table), keys: {}, run: null };
}

/** `--market` stands in for a run's own. */
async function withMarket(
  { fleet, market }: Basis,
  options: StartSeasonOptions & MarketKeys,
): Promise<{ fleet: Fleet; market?: Market; synthetic: boolean }> {
  if (options.market === undefined) {
    warnOfCents(fleet, options);
    return { fleet, market, synthetic: fleet.synthetic };
  }
  const own = await readMarket(await readInputFile(options.market), options);
  return { ...inOneMoney(fleet, own, options), synthetic: fleet.synthetic || own.synthetic };
}
