import { type Rents, setOutlook } from "../kernel/outlook.ts";
import { METHODS } from "../kernel/solver.ts";
import type { FleetNumbers, Market } from "../model/types.ts";
import type { Briefing, PolicyDefinition } from "./policy.ts";
import { classesOf } from "./rents/classes.ts";
import { type Kinds, kindsOf } from "./rents/kinds.ts";
import { learnRents } from "./rents/learn.ts";
import { rentLevels, spellsAlong } from "./rents/spells.ts";

/** Events further off than this weigh next to nothing. */
const LONGEST_LOOKAHEAD = 48;
const HIGHEST_ALPHA = 0.99;
/** The learned worth overlooks what later dispatch will still do. Halving it puts the best α near the middle. */
const HABIT_WEIGHT = 0.5;

interface Lesson {
  record: Market;
  classOf: Int32Array;
  kinds: Kinds;
  rents: Rents;
  levels: Float64Array;
}

/** Learning takes as long as some ten trajectories, so it is done once for a fleet and a scenario. */
const lessons = new WeakMap<FleetNumbers, Map<string, Lesson>>();

function lessonFor(briefing: Briefing, lookahead: number): Lesson {
  const { fleet, record, rhoScale, eta, seasonCap, shortfallPenalty = 0, fatigue, fatigueRate, periods } = briefing;
  const key = [rhoScale, eta, seasonCap, shortfallPenalty, fatigue, fatigueRate, periods, lookahead].join();
  const known = lessons.get(fleet) ?? new Map<string, Lesson>();
  const found = known.get(key);
  if (found?.record === record) return found;

  const classes = classesOf(fleet, seasonCap, periods);
  const kinds = kindsOf({ ...record, price: record.price.map((price) => price + shortfallPenalty) }, fleet.cost[0]);
  const rents = learnRents(classes.fleet, kinds, { rhoScale, eta, fatigue, fatigueRate }, { lookahead, periods });
  const lesson = {
    record,
    classOf: classes.classOf,
    kinds,
    rents,
    levels: rentLevels(kinds, rents, classes.fleet.capacity),
  };
  lessons.set(fleet, known.set(key, lesson));
  return lesson;
}

/** Puts a price on tomorrow's availability, and dispatches for today's profit plus that. `docs/policies.md` has the method. */
export const invest: PolicyDefinition<"invest"> = {
  name: "invest",
  summary: "pays for engagement only where it will be needed",
  method: METHODS.auction,
  begin(kernel, briefing): undefined {
    const lookahead = Math.min(briefing.lookahead, LONGEST_LOOKAHEAD);
    const { classOf, kinds, rents, levels } = lessonFor(briefing, lookahead);
    const alpha = Math.min(briefing.alpha, HIGHEST_ALPHA);
    const odds = alpha / (1 - alpha);
    const forecast = kinds.match(briefing.path);
    const past = briefing.past ? kinds.match(briefing.past).kinds : new Float64Array();
    setOutlook(kernel, {
      ...forecast,
      ...spellsAlong(past, forecast.kinds, levels),
      rents,
      classOf,
      lookahead,
      periods: briefing.periods - briefing.index,
      habitWeight: HABIT_WEIGHT * odds,
      rulesWeight: Math.min(1, odds),
      // Past α = 2/3, where the worth is counted in full, more caution goes to the caps.
      hedge: Math.max(0, odds - 2) / 2,
    });
  },
  needs: "market",
  curtails: true,
  boundsSpread: false,
  effort: 3.5,
  line: { colour: "purple" },
};
