import { median, range } from "d3-array";
import { correlation } from "../data/synthetic.ts";
import { estimateFleet } from "../shared/estimate/paper/fleet.ts";
import { type Experiment, simulateHours, TRUE_RHOS, trueHousehold } from "../shared/example/simulated-meter.ts";
import { Panel } from "../shared/meter/panel.ts";
import { isWeekend } from "../shared/series/times.ts";

/** How the estimates compare with the truth. Ratios are medians of estimate over truth, among kept households. */
export interface Recovery {
  keptShare: number;
  costRatio: number;
  costCorrelation: number;
  capacityRatio: number;
  /** The median estimate for each of `TRUE_RHOS`, leaving out imputed ones. */
  rho: number[];
  eta?: number;
  reinforcementSlope: number;
}

export function recover(households: number, experiment: Experiment): Recovery {
  const truths = new Map(
    range(households)
      .map(trueHousehold)
      .map((truth) => [truth.id, truth]),
  );
  const panel = new Panel();
  for (const truth of truths.values()) {
    const household = panel.addHousehold(truth.id);
    for (const { hour, consumption, price, temperature } of simulateHours(truth, experiment)) {
      panel.add(household, { minute: 60 * hour, consumption, price, temperature, hasSignal: false });
    }
  }
  const { kept, eta, reinforcement } = estimateFleet(panel, isWeekend);
  const pairs = (name: "cost" | "capacity" | "rho"): number[][] => [
    kept.map(({ id }) => truths.get(id)?.[name] as number),
    kept.map((household) => household[name] as number),
  ];
  const ratio = ([truth, found]: number[][]): number => median(found, (value, row) => value / truth[row]) as number;
  const [trueCost, cost] = pairs("cost");
  const [trueRho, rho] = pairs("rho");
  return {
    keptShare: kept.length / households,
    costRatio: ratio([trueCost, cost]),
    costCorrelation: correlation(Float64Array.from(trueCost), Float64Array.from(cost)),
    capacityRatio: ratio(pairs("capacity")),
    rho: TRUE_RHOS.map(
      (value) => median(rho.filter((_, row) => trueRho[row] === value && !kept[row].isRhoImputed)) ?? Number.NaN,
    ),
    eta,
    reinforcementSlope: reinforcement[0].slope,
  };
}

/** The table of docs/estimation.md, in Markdown. */
export function recoveryTable(): string {
  const designs = (["hour", "day"] as const).flatMap((priceEvery) => [0, 0.15].map((noise) => ({ priceEvery, noise })));
  const [usual, flatter, constant] = [6, 3, Number.POSITIVE_INFINITY].map((eta) =>
    designs.map((design) => recover(500, { ...design, days: 120, eta })),
  );
  const row = (label: string, values: (number | undefined)[], digits = 2): string[] => [
    label,
    ...values.map((value) =>
      value === undefined || Number.isNaN(value) ? "none" : value.toFixed(digits).replace(/^-(?=[0.]+$)/, ""),
    ),
  ];
  const rows = [
    ["", ...designs.map(({ priceEvery, noise }) => `price by ${priceEvery}, ${100 * noise}% noise`)],
    ["---", ...designs.map(() => "---:")],
    row(
      "share of households kept",
      usual.map(({ keptShare }) => keptShare),
    ),
    row(
      "cost, estimate / truth",
      usual.map(({ costRatio }) => costRatio),
    ),
    row(
      "cost, correlation with truth",
      usual.map(({ costCorrelation }) => costCorrelation),
    ),
    row(
      "capacity, estimate / truth",
      usual.map(({ capacityRatio }) => capacityRatio),
    ),
    ...TRUE_RHOS.map((truth, index) =>
      row(
        `ρ, truly ${truth}`,
        usual.map(({ rho }) => rho[index]),
      ),
    ),
    row(
      "fleet's η, truly 3",
      flatter.map(({ eta }) => eta),
      1,
    ),
    row(
      "fleet's η, truly 6",
      usual.map(({ eta }) => eta),
      1,
    ),
    row(
      "reinforcement slope, η = 6",
      usual.map(({ reinforcementSlope }) => reinforcementSlope),
      3,
    ),
    row(
      "reinforcement slope, no reinforcement",
      constant.map(({ reinforcementSlope }) => reinforcementSlope),
      3,
    ),
  ];
  return rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
