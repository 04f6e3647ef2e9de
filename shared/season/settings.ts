import { InputError } from "../model/errors.ts";
import { checked, type Range, wholeBetween } from "../model/ranges.ts";
import type { Study } from "../model/settings.ts";
import { DEFAULT_SCENARIO } from "../model/types.ts";
import { BENCHMARK, DEFAULT_ALPHA, DEFAULT_POLICY, POLICY_NAMES, type Policy } from "../policies/list.ts";
import { checkStudy } from "../study/keys.ts";
import { quoted } from "../tables/cells.ts";
import { listed } from "../text/words.ts";
import type { SeasonSettings } from "./format.ts";

/** These keys mean what they do in a study, and are checked as there. */
const RULE_KEYS = [
  "seasonCap",
  "shortfallPenalty",
  "fatigue",
  "fatigueRate",
  "lookahead",
  "periods",
  "currency",
] as const;
const MARKET_KEYS = ["priceColumn", "demandColumn", "priceScale", "demandScale"] as const;
const KEYS: string[] = [
  "policy",
  "alpha",
  "eta",
  "rhoScale",
  "lambda",
  ...RULE_KEYS,
  "holdout",
  "seed",
  "hours",
  ...MARKET_KEYS,
];

const HOLDOUT: Range = {
  expected: "a part of the fleet, from 0 to 0.9",
  accepts: (value) => value >= 0 && value <= 0.9,
};

export type MarketKeys = Pick<Study, (typeof MARKET_KEYS)[number]>;
export type SeasonKeys = Partial<Omit<SeasonSettings, "lambda"> & { lambda: number } & MarketKeys>;

/** Checks a season's keys and fills in the defaults. */
export function settingsOf(keys: SeasonKeys): { settings: SeasonSettings; market: MarketKeys } {
  const unknown = Object.keys(keys).find((key) => !KEYS.includes(key));
  if (unknown) throw new InputError(`A season has no key ${quoted(unknown)}. Its keys are ${listed(KEYS)}.`);
  const { policy = DEFAULT_POLICY, holdout = 0, hours = 1, ...studyKeys } = keys;
  if (!POLICY_NAMES.includes(policy as Policy)) {
    throw new InputError(`A season cannot run the policy ${quoted(policy)}. Choose ${listed(POLICY_NAMES, "or")}.`);
  }
  const study = checkStudy(
    { fleet: "fleet", market: "market", alpha: DEFAULT_ALPHA, ...DEFAULT_SCENARIO, ...studyKeys },
    () => "The season's settings",
  );
  const [alpha, eta, rhoScale] = (["alpha", "eta", "rhoScale"] as const).map((key) => {
    if (study[key].length === 1) return study[key][0];
    throw new InputError(
      `${key} is ${listed(study[key].map(String))}, and a season has one value. Write decimals with a point.`,
    );
  });
  const settings = {
    policy,
    alpha: policy === BENCHMARK ? 0 : alpha,
    lambda: Number.isFinite(study.lambda) ? study.lambda : null,
    eta,
    rhoScale,
    ...Object.fromEntries(RULE_KEYS.filter((key) => study[key] !== undefined).map((key) => [key, study[key]])),
    holdout: checked("holdout", holdout, HOLDOUT),
    seed: study.seed,
    hours: checked("hours", hours, wholeBetween(1, 24)),
  };
  const { priceColumn, demandColumn, priceScale, demandScale } = study;
  return { settings, market: { priceColumn, demandColumn, priceScale, demandScale } };
}
