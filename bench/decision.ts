/** The decision's statistics against known answers. */

import { deviation, max, mean, range } from "d3-array";
import { cellsOf } from "../shared/model/settings.ts";
import { amount } from "../shared/text/numbers.ts";
import { decisionOf } from "../shared/verdict/decision/decision.ts";
import type { Decision } from "../shared/verdict/decision/format.ts";
import { IDLE, type Ranges, resultsWithNoGain, truthOnGrid, uncertainResults } from "./decision-trials.ts";
import type { Finding } from "./measure.ts";
import { benchStudy } from "./study.ts";

const RANGES: Ranges = { rhoScale: [0, 1], fatigue: [0, 0.5] };
const [STUDIES, REPLICATIONS] = [20, 200];
const GRID = { steps: 25, replications: 160 };

const average = (values: number[]): number => mean(values) as number;
const spread = (values: (number | null)[]): string =>
  mean(values) === undefined ? "none" : `${amount(mean(values) as number)} ± ${amount(deviation(values) ?? 0)}`;
const percentage = (what: string, part: number, atMost: number, detail: string): Finding => ({
  what,
  value: 100 * Math.abs(part),
  unit: "%",
  target: { atMost },
  detail,
});

async function againstTheGrid(): Promise<Finding[]> {
  const study = await benchStudy({ policies: ["slack"], alpha: [0.1, 0.3, 0.5, 0.7, 0.9], rhoScale: 1, eta: 6 });
  const decisions = range(STUDIES).map((seed) => decisionOf(uncertainResults(study, RANGES, REPLICATIONS, seed)));
  const cellOf = ({ alpha }: Decision): number => cellsOf(study.settings).findIndex((cell) => cell.alpha === alpha);
  const truths = (["rhoScale", "fatigue"] as const).map((name) => ({
    name,
    ...truthOnGrid(study, RANGES, name, GRID),
  }));
  const trueGains = truths[0].gains.map((_, cell) => average(truths.map(({ gains }) => gains[cell])));
  const best = max(trueGains) as number;
  const gains = decisions.map(({ gain }) => gain);
  const earned = average(decisions.map((decision) => trueGains[cellOf(decision)]));
  const idle = decisions.map(({ valueOfKnowing }) => valueOfKnowing[IDLE] as number);
  const named = decisions.filter(({ influences }) => influences.some((own) => own.parameter === IDLE && own.shown));

  return [
    percentage(
      "the choice's true gain, short of the best's",
      1 - earned / best,
      3,
      `${amount(earned)} of ${amount(best)}`,
    ),
    percentage("bias of the gain", average(gains) / earned - 1, 10, `${spread(gains)}; grid ${amount(earned)}`),
    ...truths.flatMap(({ name, valueOfKnowing, breakEven }) => {
      const values = decisions.map((decision) => decision.valueOfKnowing[name] as number);
      const [low, high] = RANGES[name] as [number, number];
      const [own, grid] = [
        decisions.map((one) => one.breakEven[name] ?? null),
        decisions.map((one) => breakEven[cellOf(one)]),
      ];
      // To find one where there is none, or to miss it, counts as wrong by the whole range.
      const errors = own.map((value, at) =>
        value === null || grid[at] === null ? Number(value !== grid[at]) : Math.abs(value - grid[at]) / (high - low),
      );
      return [
        percentage(
          `bias of the value of knowing ${name}`,
          average(values) / valueOfKnowing - 1,
          25,
          `${spread(values)}; grid ${amount(valueOfKnowing)}`,
        ),
        percentage(
          `error of the break-even, over the range of ${name}`,
          average(errors),
          5,
          `${spread(own)}; grid ${spread(grid)}`,
        ),
      ];
    }),
    percentage(
      "value of knowing an idle parameter, over the gain",
      average(idle) / best,
      2,
      `mean ${amount(average(idle))}, most ${amount(max(idle) as number)}`,
    ),
    percentage(
      "studies that show an effect of the idle parameter",
      named.length / STUDIES,
      5,
      `${named.length} of ${STUDIES}`,
    ),
  ];
}

async function withNothingToGain(): Promise<Finding[]> {
  const study = await benchStudy({ alpha: range(1, 11).map((tenth) => tenth / 10), rhoScale: 0.4, eta: 6 });
  const trials = resultsWithNoGain(study, 300, 100);
  const decisions = range(1000).map(() => decisionOf(trials.next().value));
  const [plain, corrected] = [decisions.map(({ meanGain }) => meanGain), decisions.map(({ gain }) => gain)];
  const switches = decisions.filter(({ advice }) => advice === "switch").length / decisions.length;
  return [
    percentage(
      "with no true gain: studies that advise a switch",
      switches,
      5,
      `${decisions.length} studies of ${decisions[0].candidates} candidates`,
    ),
    percentage(
      "with no true gain: flattery left after the correction",
      average(corrected) / average(plain),
      25,
      `${amount(average(corrected))} of ${amount(average(plain))}`,
    ),
  ];
}

export async function run(): Promise<Finding[]> {
  return [...(await againstTheGrid()), ...(await withNothingToGain())];
}
