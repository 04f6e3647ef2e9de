import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { InputError } from "../../shared/model/errors.ts";
import { dispatchSeason } from "../../shared/season/dispatch.ts";
import { readRecord } from "../../shared/season/record.ts";
import { openSeason } from "../../shared/season/season.ts";
import { settleSeason } from "../../shared/season/settle.ts";
import { startSeason } from "../../shared/season/start.ts";
import { summaryOf } from "../../shared/season/summary.ts";
import { toCsv } from "../../shared/tables/write-csv.ts";
import { scratch } from "../support/command.ts";

/** Not in merit order. */
export const THREE = "id,cost,capacity,rho,group\nc,3,10,0.5,flats\na,1,10,0.5,houses\nb,2,20,0.25,houses\n";

/** A season's commands on a scratch folder, with figures given as `{ id: kWh }` and warnings gathered. */
export function operator(folder = join(scratch(), "season")) {
  const desk = scratch();
  const warnings = [];
  const warn = (message) => warnings.push(message);
  let files = 0;
  const write = (text) => {
    const path = join(desk, `${++files}.csv`);
    writeFileSync(path, text);
    return path;
  };
  const table = (column, figures) =>
    write(typeof figures === "string" ? figures : toCsv(["id", column], Object.entries(figures)));
  return {
    folder,
    warnings,
    warn,
    write,
    start: (options, fleet = THREE) => startSeason(folder, { fleet: write(fleet), warn, ...options }),
    dispatch: (event, { available, ...options } = {}) =>
      dispatchSeason(folder, {
        event,
        price: 5,
        demand: 20,
        available: available && table("available", available),
        warn,
        ...options,
      }),
    settle: (event, figures, options) => settleSeason(folder, table("delivered", figures), { event, warn, ...options }),
    async summary() {
      const season = await openSeason(folder);
      return summaryOf(season, readRecord(season).events);
    },
    /** Every file of the record, by its path. */
    record: () =>
      Object.fromEntries(
        readdirSync(folder, { recursive: true })
          .filter((name) => /^(record|start)/.test(name) && statSync(join(folder, name)).isFile())
          .map((name) => [name, readFileSync(join(folder, name), "base64")]),
      ),
  };
}

export async function started(options, fleet) {
  const season = operator();
  await season.start(options, fleet);
  return season;
}

export const byId = (items, key) => Object.fromEntries(items.map((item) => [item.id, item[key]]));

export const energies = ({ dispatch }) => byId(dispatch, "energy");

/** The message of the `InputError` that a call must end in. */
export async function refusal(call) {
  const error = await call.catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}
