import { readFile } from "node:fs/promises";
import { dirname, relative, sep } from "node:path";
import { InputError } from "../model/errors.ts";
import type { Study } from "../model/settings.ts";
import { isUncertain, scenariosOf } from "../model/settings.ts";
import { DEFAULT_POLICY, FAIR_POLICIES } from "../policies/list.ts";
import { writeAtomically } from "../stores/atomic.ts";
import { checkOutput } from "../stores/output.ts";
import { packageFile } from "../stores/package-files.ts";
import { INPUT_KEYS } from "../study/keys.ts";
import { type LoadedStudy, loadStudy } from "../study/load.ts";
import { KEYS } from "../study/schema.ts";
import { type StudyKeys, studyKeysOf } from "../sweep/prepare.ts";
import { counted, formatCount } from "../text/numbers.ts";
import { listed } from "../text/words.ts";
import { groupingOf } from "../verdict/groups.ts";
import { leadScenario } from "../verdict/scenarios.ts";
import { syntheticCaution } from "../verdict/words/cautions.ts";
import { syntheticLabel } from "../verdict/words/phrases.ts";
import { explorePage } from "./page.ts";
import { sampledFleet } from "./sample.ts";
import type { Sandbox } from "./sandbox.ts";

const MOST_REPLICATIONS = 200;
const MOST_PERIODS = 10_000;

/** The keys that the page's study takes over, where they are not at their defaults. */
const KEPT = [
  ...([
    "priceColumn",
    "demandColumn",
    "priceScale",
    "demandScale",
    "decimal",
    "encoding",
    "sheet",
    "currency",
  ] as const),
  ...(["replications", "seed", "resample", "blockLength", "periods", "shockSd"] as const),
  ...(["lambda", "shortfallPenalty", "fatigueRate"] as const),
];

export interface ExploreOptions {
  /** The page to write. */
  out: string;
  /** Changes to the study's keys, as in `["seasonCap=80"]`. */
  set?: string[];
}

export interface Explored {
  page: string;
  /** What the page tells its reader of synthetic inputs, of a sampled fleet, and of what it leaves out. */
  notes: string[];
}

const isBuiltIn = (policy: string): boolean => (FAIR_POLICIES as string[]).includes(policy);

function fixedKeysOf(study: Study, out: string): Record<string, unknown> {
  // Relative, so that a page that is passed on does not name its author's folders.
  const paths = INPUT_KEYS.map((key) => [key, relative(dirname(out), study[key]).replaceAll(sep, "/")]);
  const changed = KEPT.filter((key) => study[key] !== KEYS[key].fallback).map((key) => [key, study[key]]);
  return Object.fromEntries([...paths, ...changed]);
}

function sandboxOf(study: Study, { settings, fleet: whole, market, sources }: LoadedStudy, out: string): Sandbox {
  const { resample, blockLength, periods, seed, shockSd, replications, lambda, shortfallPenalty, fatigueRate } =
    settings;
  const { group, ...fleet } = sampledFleet(whole, periods);
  const { fatigue = 0, seasonCap, lookahead = 0 } = settings;
  const level = { policy: study.policies.findLast(isBuiltIn) ?? DEFAULT_POLICY, alpha: settings.focusAlpha };
  return {
    fleet,
    grouping: groupingOf({ group }),
    record: market,
    sampling: { resample, blockLength, periods, seed, shockSd },
    replications,
    lambda,
    shortfallPenalty,
    fatigueRate,
    start: { ...level, ...leadScenario(scenariosOf(settings)), fatigue, seasonCap, lookahead },
    fixedKeys: fixedKeysOf({ ...study, replications }, out),
    unit: settings.currency ?? "currency units",
    label: syntheticLabel({
      synthetic: { fleet: sources.fleet.synthetic, market: sources.market.synthetic },
    }),
  };
}

function notesOn(study: Study, consumers: number, { label, fleet }: Sandbox): string[] {
  const own = study.policies.filter((policy) => !isBuiltIn(policy));
  return [
    label && syntheticCaution(label),
    fleet.cost.length < consumers &&
      `The page simulates a sample of ${formatCount(fleet.cost.length)} of the ${formatCount(consumers)} consumers, each standing for its neighbours in cost. A run's gains may differ by several per cent.`,
    isUncertain(study) &&
      "The study's uncertain parameters are left out. The sliders start at what it assumes, and the tables are as given.",
    own.length > 0 && `The page runs only the built-in policies, so it leaves out ${listed(own)}.`,
  ].filter((note) => typeof note === "string");
}

/** Writes one offline page that simulates a study as its sliders move: a file's path, its keys, or by default the bundled example. */
export async function exploreStudy(given: string | StudyKeys | undefined, options: ExploreOptions): Promise<Explored> {
  const { out, set } = options ?? {};
  if (typeof out !== "string" || !/\.html?$/i.test(out)) {
    throw new InputError(`out is ${JSON.stringify(out)}. It must name the page to write, and end in .html.`);
  }
  const study = await studyKeysOf(given, set);
  checkOutput(out, [study.fleet, study.market, study.worlds]);

  const replications = Math.min(study.replications, MOST_REPLICATIONS);
  const loaded = await loadStudy({ ...study, replications, policies: [], oracle: false, oracleReplications: 0 });
  const { fleet, market, sources, settings } = loaded;
  if (settings.periods > MOST_PERIODS) {
    throw new InputError(
      `A season of ${counted(settings.periods, "event")} is too long to follow a slider. Set periods to ${formatCount(MOST_PERIODS)} or fewer, or use "fairvpp run".`,
    );
  }
  const sandbox = sandboxOf(study, loaded, out);
  const notes = notesOn(study, fleet.id.length, sandbox);
  const about = `${counted(fleet.id.length, "consumer")} (${sources.fleet.file}) · ${counted(market.price.length, "event")} (${sources.market.file}).`;
  const program = await readFile(packageFile("dist", "explore-page.js"), "utf8");
  await writeAtomically(out, explorePage(sandbox, about, notes, program));
  return { page: out, notes };
}
