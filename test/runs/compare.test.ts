import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runStudy } from "../../shared/api/run-study.ts";
import { compareRuns, comparisonOf } from "../../shared/runs/compare.ts";
import { terminalComparison } from "../../shared/runs/comparison-words.ts";
import { readResults } from "../../shared/runs/results.ts";
import { scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";
import { around, madeUpResults } from "../support/results.ts";
import { SMALL_FLEET, writeStudy } from "../support/study.ts";

const FORMAT_1 = join(root, "test/fixtures/runs/format-1");
const stored = await readResults(FORMAT_1);

/** Made-up gains on the fixture's inputs. */
function runOf(scenarios, settings = {}, inputs = {}) {
  const made = madeUpResults(scenarios, settings);
  return { ...stored, cells: made.cells, settings: { ...stored.settings, ...made.settings }, ...inputs };
}
const single = (gains, settings, inputs) => runOf([{ levels: [{ alpha: 0.5, gains }] }], settings, inputs);
const said = (comparison) => terminalComparison(comparison, ["a", "b"], 100).replace(/\s+/g, " ");

describe("a change of gain", () => {
  const before = single(around(100, 50));

  it("is paired where the paths are shared, so that their luck hides nothing", () => {
    const comparison = comparisonOf(before, single(around(105, 50)));
    expect(comparison).toMatchObject({
      paired: 20,
      choice: { a: 100, b: 105, change: 5, interval: { low: 5, high: 5 } },
    });
    expect(said(comparison)).toContain(
      "The choice is the same: slack at α = 0.5. Its mean gain rises by 5, which is more than chance.",
    );
  });

  it("has Welch's interval where they are not", () => {
    const comparison = comparisonOf(before, single(around(105, 20, 10), { seed: 2 }));
    // scipy.stats.ttest_ind(b, a, equal_var=False).confidence_interval()
    expect(comparison.choice.interval).toEqual({
      low: expect.closeTo(-22.2036993, 6),
      high: expect.closeTo(32.2036993, 6),
    });
    expect(said(comparison)).toMatch(/may be chance.*not paired/);
  });

  const { price, demand } = stored.market;
  it.each([
    [10, "fewer replications", around(1, 1, 10)],
    [
      20,
      "the same events at other prices",
      around(1, 1),
      {},
      { market: { price: price.map((own) => own + 1), demand } },
    ],
    [0, "other events", around(1, 1), {}, { market: { price: price.toReversed(), demand: demand.toReversed() } }],
    [0, "another way of drawing", around(1, 1), { resample: "block" }],
    [0, "longer seasons", around(1, 1), { periods: 60 }],
  ])("is paired on %d paths against %s", (paired, _, gains, settings, inputs) => {
    expect(comparisonOf(before, single(gains, settings, inputs)).paired).toBe(paired);
  });

  it("is over the scenarios and levels that both runs have", () => {
    const at = (rhoScale, gains) => ({
      rhoScale,
      levels: Object.entries(gains).map(([alpha, gain]) => ({ alpha: Number(alpha), gains: around(gain, 1) })),
    });
    const a = runOf([at(0.1, { 0.2: 900, 0.5: 10 }), at(1, { 0.2: 30, 0.5: 20 })]);
    const comparison = comparisonOf(a, runOf([at(1, { 0.5: 25, 0.8: 70 })]));
    expect(comparison.sharedScenarios).toEqual([{ rhoScale: 1, eta: 6 }]);
    expect(comparison.levels).toMatchObject([{ alpha: 0.5, a: 20, b: 25, scenarios: [{ rhoScale: 1, change: 5 }] }]);
    expect(said(comparison)).toContain(
      "The choice moves from slack at α = 0.2 to slack at α = 0.8. On what the runs share, its mean gain rises by 40",
    );
  });

  it("is not claimed across currencies", () => {
    const [a, b] = ["NOK", "EUR"].map((currency) => single(around(100, 1), { currency }));
    expect(said(comparisonOf(a, b))).toContain("their money cannot be compared");
  });
});

describe("stored runs", () => {
  const run = async (study) => (await runStudy(study, { out: scratch(), workers: 1 })).folder;

  it("of two formats show no difference if the study is the same", async () => {
    const { differences, levels, greedyProfit } = await compareRuns(
      FORMAT_1,
      await run(join(FORMAT_1, "inputs/study.yaml")),
    );
    expect(differences.filter(({ what }) => what !== "fairvpp")).toEqual([]);
    expect([greedyProfit, ...levels].map(({ change }) => change)).toEqual([0, 0, 0]);
  });

  it("show each key and input that differs", async () => {
    const keys = "replications: 5\nalpha: 0.5\nrhoScale: 1\n";
    const fleet = `${SMALL_FLEET.replace("a,2,", "a,7,")}e,1,1,1\n`;
    const other = writeStudy({ keys: `${keys}seasonCap: 2\npriceScale: 2\nuncertain: {fatigue: [0, 0.2]}`, fleet });
    const text = said(await compareRuns(await run(writeStudy({ keys })), await run(other)));
    for (const difference of [
      "seasonCap: none → 2",
      "uncertain: fatigue: none → 0, 0.2",
      "fleet: consumers only here: 0 → 1",
      "fleet: consumers changed: 1 of 4",
      "fleet: mean cost: 4.75 → 5",
      "market: mean price: 29.6 → 59.2",
      "paired, on the 5 paths",
    ]) {
      expect(text).toContain(difference);
    }
    expect(text).not.toMatch(/mean demand|alpha:/);
  });
});
