import { sum } from "d3-array";
import { hoursOf, type Runner } from "./jobs.ts";
import type { Series } from "./series.ts";

/** About how many times each job follows a household through its calls. */
const PASSES = { households: 14, costs: 112, surfaces: 400 };

/** The same runner, telling what part of a fit is done. How much there is to do is known only roughly. */
export function reporting(
  run: Runner,
  all: Series[],
  budgets: number[],
  pricesMatter: boolean,
  onProgress: (part: number) => void,
): Runner {
  const hours = sum(all, ({ step }) => step.length);
  const eachHousehold = PASSES.households + (pricesMatter ? PASSES.costs : 0);
  const expected =
    hours * eachHousehold + sum(budgets, (budget) => Math.min(hours, budget) * (PASSES.surfaces + 2 * eachHousehold));
  let done = 0;
  return async (job) => {
    const result = await run(job);
    done += PASSES[job.name] * sum(job.subjects, hoursOf);
    onProgress(Math.min(0.99, done / expected));
    return result;
  };
}
