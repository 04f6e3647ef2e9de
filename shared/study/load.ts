import { readFleet } from "../fleet/read.ts";
import { readMarket } from "../market/read.ts";
import { inMeritOrder } from "../model/merit-order.ts";
import type { Settings } from "../model/settings.ts";
import type { Fleet, Market } from "../model/types.ts";
import { type InputFile, readInputFile } from "../tables/input-file.ts";
import type { Study } from "./keys.ts";
import { checkDetailSize, checkGridSize } from "./limits.ts";

export interface Source {
  /** The name of the user's file, without its folder. */
  file: string;
  synthetic: boolean;
}

/** A study with its inputs read: all that a run depends on. */
export interface LoadedStudy {
  settings: Settings;
  /** In merit order. */
  fleet: Fleet;
  /** The events alone, with the study's scales applied. */
  market: Market;
  sources: { fleet: Source; market: Source };
}

/** The keys of a study that outlast reading its inputs. */
function settingsOf(study: Study, events: number): Settings {
  const {
    fleet,
    market,
    priceColumn,
    demandColumn,
    priceScale,
    demandScale,
    decimal,
    encoding,
    sheet,
    periods,
    ...kept
  } = study;
  return { ...kept, periods: periods ?? events };
}

/** Reads a study's inputs, from disk unless `read` says otherwise, and refuses a study past the limits. */
export async function loadStudy(
  study: Study,
  read: (path: string) => Promise<InputFile> = readInputFile,
): Promise<LoadedStudy> {
  checkGridSize(study);
  const { synthetic: syntheticMarket, ...market } = await readMarket(await read(study.market), study);
  const { synthetic: syntheticFleet, ...fleet } = await readFleet(await read(study.fleet), study);
  const settings = settingsOf(study, market.price.length);
  checkDetailSize(study, fleet.id.length, settings.periods);

  const source = (path: string, synthetic: boolean): Source => ({ file: path.replace(/^.*[\\/]/, ""), synthetic });
  return {
    settings,
    fleet: inMeritOrder(fleet),
    market,
    sources: { fleet: source(study.fleet, syntheticFleet), market: source(study.market, syntheticMarket) },
  };
}
