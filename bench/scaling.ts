/** Time per consumer and event as the fleet and the path grow, against 257 consumers and 225 events. */

import { syntheticFleet, syntheticMarket } from "../data/synthetic.ts";
import { LIMITS } from "../shared/model/limits.ts";
import { inMeritOrder } from "../shared/model/merit-order.ts";
import type { Settings } from "../shared/model/settings.ts";
import { replicationPath } from "../shared/simulate/paths.ts";
import { withSimulator } from "../shared/simulate/simulator.ts";
import { distinctCellsOf } from "../shared/sweep/tasks.ts";
import { formatCount } from "../shared/text/numbers.ts";
import { bestSeconds, type Finding } from "./measure.ts";
import { benchStudy } from "./study.ts";

const BASE = 257;
const SIZES = [2570, 25_700, 257_000];
/** About what one more unit of spread earns per consumer, so that λ matters in most events. */
const LAMBDA_PER_CONSUMER = 2;

interface Variant {
  name: string;
  flatTariff?: boolean;
  finiteLambda?: boolean;
}

async function nanoseconds(
  settings: Settings,
  consumers: number,
  { flatTariff, finiteLambda }: Variant,
): Promise<number> {
  const fleet = inMeritOrder(syntheticFleet(consumers));
  if (flatTariff) fleet.cost.fill(5.6);
  const { price, demand } = syntheticMarket();
  const market = { price, demand: demand.map((kwh) => (kwh * consumers) / BASE) };
  const lambda = finiteLambda ? LAMBDA_PER_CONSUMER * consumers : Number.POSITIVE_INFINITY;
  const cells = distinctCellsOf({ ...settings, lambda }).filter(({ alpha }) => alpha > 0);
  const jobs = cells.map((cell, index) => {
    const path = replicationPath(market, settings, index);
    return (): unknown => withSimulator({ fleet, record: market }, ({ run }) => run(path, cell));
  });
  const work = consumers * settings.periods;
  const seconds = await bestSeconds(Math.min(200, Math.max(3, Math.round(3e7 / work))), jobs);
  return (1e9 * seconds.reduce((sum, time) => sum + time)) / (cells.length * work);
}

function against(what: string, base: number, larger: number, atMost = 2): Finding {
  const detail = `${larger.toFixed(1)} ns against ${base.toFixed(1)} ns a consumer-event`;
  return { what, detail, value: larger / base, unit: "×", target: { atMost } };
}

export async function run(): Promise<Finding[]> {
  const { settings } = await benchStudy({ alpha: [0.1, 0.5, 0.9], rhoScale: 1, policies: ["strict", "slack"] });
  const variants: Variant[] = [
    { name: "" },
    { name: ", flat tariff", flatTariff: true },
    { name: ", finite λ", finiteLambda: true },
  ];
  const findings: Finding[] = [];
  for (const variant of variants) {
    const base = await nanoseconds(settings, BASE, variant);
    for (const size of SIZES) {
      findings.push(
        against(`${formatCount(size)} consumers${variant.name}`, base, await nanoseconds(settings, size, variant)),
      );
    }
  }
  for (const policy of ["rotate", "invest"]) {
    const own = { ...settings, policies: [policy], alpha: [0.5] };
    const [base, largest] = [
      await nanoseconds(own, BASE, variants[0]),
      await nanoseconds(own, LIMITS.consumers, variants[0]),
    ];
    findings.push(against(`${formatCount(LIMITS.consumers)} consumers, ${policy}`, base, largest, 3));
  }
  const [short, long] = [settings, { ...settings, periods: 10 * settings.periods }];
  const [plain] = variants;
  return [
    ...findings,
    against("Ten times the periods", await nanoseconds(short, BASE, plain), await nanoseconds(long, BASE, plain)),
  ];
}
