/** What `invest` earns, against the Oracle and against the best of the paper's levels. */

import { max, mean, range } from "d3-array";
import type { Market, Scenario } from "../shared/model/types.ts";
import { solveOracle } from "../shared/oracle/solve.ts";
import { calmPath } from "../shared/simulate/paths.ts";
import { type Programme, withSimulator } from "../shared/simulate/simulator.ts";
import { amount } from "../shared/text/numbers.ts";
import type { Finding } from "./measure.ts";
import { otherProgrammes } from "./other-programmes.ts";
import { benchStudy } from "./study.ts";

const SCALES = [0.1, 0.4, 0.7, 1];
const PATHS = 100;
const FATIGUE = { fatigue: 0.4, fatigueRate: 0.2 };
export const RULES = {
  "no rules": {},
  "a cap of 170": { seasonCap: 170 },
  "a penalty of 25": { shortfallPenalty: 25 },
  "fatigue of 0.4": FATIGUE,
  "all three": { seasonCap: 170, shortfallPenalty: 25, ...FATIGUE },
};

/** The highest mean gain on the default grid of α. */
export function bestGain(programme: Programme, paths: Market[], policy: string, scenario: Scenario): number {
  return withSimulator(programme, ({ run }) => {
    const profitAt = (alpha: number): number =>
      mean(paths, (path) => run(path, { policy, alpha, lambda: Infinity, ...scenario }).profit) as number;
    return (max(range(1, 11), (tenth) => profitAt(tenth / 10)) as number) - profitAt(0);
  });
}

export function bootstrapped(record: Market, paths: number): Market[] {
  const sampling = {
    resample: "bootstrap",
    blockLength: 1,
    periods: record.price.length,
    seed: 2,
    shockSd: 0,
  } as const;
  return range(paths).map((replication) => calmPath(record, sampling, replication));
}

function againstSlack(
  what: string,
  programme: Programme,
  paths: Market[],
  scenario: Scenario,
  atLeast?: number,
): Finding {
  const [invest, slack] = ["invest", "slack"].map((policy) => bestGain(programme, paths, policy, scenario));
  const target = atLeast === undefined ? undefined : { atLeast };
  return {
    what,
    value: invest / slack,
    unit: "×",
    detail: `${amount(invest)} against slack's ${amount(slack)}`,
    target,
  };
}

export async function run(): Promise<Finding[]> {
  const { fleet, market: record } = await benchStudy();
  const paths = bootstrapped(record, PATHS);
  const byScale = SCALES.flatMap((rhoScale): Finding[] => {
    const scenario = { rhoScale, eta: 6 };
    const { upperBound, greedyProfit } = solveOracle(fleet, record, scenario, { gap: 1e-4 });
    const gain = bestGain({ fleet, record, lookahead: 15 }, [record], "invest", scenario);
    return [
      {
        what: `Scale ${rhoScale}, in order, lookahead 15: of the Oracle's gain`,
        value: (100 * gain) / (upperBound - greedyProfit),
        unit: "%",
        detail: `${amount(gain)} of at most ${amount(upperBound - greedyProfit)}`,
        target: { atLeast: 92 },
      },
      againstSlack(`Scale ${rhoScale}, bootstrapped, no notice`, { fleet, record }, paths, scenario, 1.08),
    ];
  });
  const byRule = Object.entries(RULES).flatMap(([name, rules]) =>
    [0, 15].map((lookahead) =>
      againstSlack(
        `In order, ${name}, lookahead ${lookahead}`,
        { fleet, record, lookahead, ...rules },
        [record],
        { rhoScale: 1, eta: 6 },
        1,
      ),
    ),
  );
  const elsewhere = otherProgrammes().flatMap(({ name, eta, ...programme }) => [
    againstSlack(`${name}: bootstrapped`, programme, bootstrapped(programme.record, PATHS), { rhoScale: 1, eta }, 1.05),
    againstSlack(`${name}: in order`, programme, [programme.record], { rhoScale: 1, eta }),
    againstSlack(`${name}: lookahead 15`, { ...programme, lookahead: 15 }, [programme.record], { rhoScale: 1, eta }),
  ]);
  return [...byScale, ...byRule, ...elsewhere];
}
