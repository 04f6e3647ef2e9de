import { describe, expect, it } from "vitest";
import { verdictOf } from "../../shared/verdict/verdict.ts";
import { terminalVerdict } from "../../shared/verdict/words/terminal.ts";
import { around, madeUpResults } from "../support/results.ts";

const printed = (scenarios, run, width = 100) => terminalVerdict(verdictOf(madeUpResults(scenarios, run)), width);
const said = (levels, scenario, run) => printed([{ levels, ...scenario }], run).replace(/\s+/g, " ");
const gaining = [{ alpha: 0.5, gains: around(1200, 100), recordGain: 800 }];
const losing = [{ alpha: 0.5, gains: around(-1200, 100) }];

describe("the verdict in words", () => {
  it("names the best level with its gain, interval, wins and Gini", () => {
    expect(said(gaining, {}, { currency: "NOK" })).toContain(
      "The most profitable level, slack at α = 0.5, gains 1,200 NOK against greedy (+12.0%; 95% interval of the mean 1,152 to 1,248). " +
        "It wins in 100% of replications and takes the Gini index from 0.400 to 0.300. In the record's own order it gains 800 NOK",
    );
  });

  it.each([
    ["Fairness does not pay.", losing],
    ["Every level loses money on average.", losing],
    ["1 replication is too few to tell whether fairness pays.", [{ alpha: 1, gains: [5] }]],
    ["20 replications are too few to tell", [{ alpha: 1, gains: around(1, 50) }]],
    ["No fair policy was run at an α above 0", []],
    ["changes neither the profit nor the Gini index", [{ alpha: 1, gains: around(0, 0), gini: 0.4 }]],
    ["Slack at α = 0.7 cannot be told apart from the best.", [...gaining, { alpha: 0.7, gains: around(1190, -100) }]],
    ["but that may be chance; slack at α = 0.5 is clear of a loss", [...gaining, { alpha: 0.7, gains: around(1, 50) }]],
    ["No event is ever scarce under greedy, so availability cannot matter", losing, { greedy: { scarceEvents: 0 } }],
    ["as it does when all costs are equal", [{ alpha: 1, gains: around(0, 0), gini: 0.4 }]],
    ["Every event requires more than the fleet can give", losing, { greedy: { scarceEvents: 50 } }],
    ["Greedy sells nothing", losing, { greedyProfit: 0 }],
    ["at a loss: in about 4 of 50 events", [{ ...gaining[0], lossEvents: 4 }]],
    [
      "order of events matters. Slack at α = 0.5 loses 3",
      [
        { ...gaining[0], recordGain: -3 },
        { alpha: 0.7, gains: around(9, 1) },
      ],
    ],
    ["slack at α = 0.5 reaches an α of only 0.10", [{ ...gaining[0], realisedAlpha: 0.1 }]],
    ["Synthetic fleet:", gaining, {}, { synthetic: true }],
    ["differ only in their shocks", gaining, {}, { resample: "chronological" }],
    [
      "overturns this verdict. Slack at α = 0.5 loses 3 in order and gains 1,200 when bootstrapped",
      [{ ...gaining[0], recordGain: -3 }],
    ],
    ["overturns this verdict. Slack at α = 0.5 gains 3 in order and loses 1,200", [{ ...losing[0], recordGain: 3 }]],
  ])("says %j when that is so, and not otherwise", (sentence, levels, scenario, run) => {
    expect(said(levels, scenario, run)).toContain(sentence);
    expect(said(gaining)).not.toContain(sentence);
  });

  it("counts the conclusions where scenarios differ, and names η where it varies", () => {
    const text = printed([
      { eta: 3, levels: losing },
      { eta: 6, levels: gaining },
    ]);
    expect(text).toContain("Fairness pays in 1 and does not pay in 1 of the 2 scenarios.");
    expect(text).toContain("Scale 1, η = 3: fairness does not pay.");
  });

  it("stays short for 200 scenarios, fits 80 columns and says what it left out", () => {
    const scenarios = Array.from({ length: 200 }, (_, index) => ({ rhoScale: (index + 1) / 100, levels: gaining }));
    const lines = printed(scenarios, { currency: "Norwegian kroner" }, 80).split("\n");
    expect(lines.length).toBeLessThan(50);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    expect(lines.join(" ")).toContain("Of 200 scenarios, 3 are described here");
    expect(lines).toContain("Scale 1: fairness pays.");
  });

  it("passes no control character of a currency to the terminal", () => {
    expect(printed([{ levels: gaining }], { currency: "\u001b[31mkr" })).not.toContain("\u001b");
  });
});
