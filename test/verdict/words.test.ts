import { describe, expect, it } from "vitest";
import { decisionOf } from "../../shared/verdict/decision/decision.ts";
import { verdictOf } from "../../shared/verdict/verdict.ts";
import { cautions } from "../../shared/verdict/words/cautions.ts";
import {
  bestSentence,
  detailSentences,
  heading,
  headline,
  orderWarning,
} from "../../shared/verdict/words/sentences.ts";
import { terminalOutcome } from "../../shared/verdict/words/terminal.ts";
import { around, madeUpResults } from "../support/results.ts";

function printed(scenarios, run, width = 100) {
  const results = madeUpResults(scenarios, run);
  return terminalOutcome(decisionOf(results), verdictOf(results), width);
}

/** All that the page may say of a verdict. */
function told(scenarios, run) {
  const verdict = verdictOf(madeUpResults(scenarios, run));
  const sentences = [heading, bestSentence, detailSentences, orderWarning];
  const details = verdict.scenarios.flatMap((scenario) => sentences.flatMap((sentence) => sentence(scenario, verdict)));
  return [headline(verdict), ...details, ...cautions(verdict)].join(" ");
}

const said = (levels, scenario, run) => told([{ levels, ...scenario }], run);
const shown = (levels, scenario, run) => printed([{ levels, ...scenario }], run).replace(/\s+/g, " ");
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
    [
      "The other policy does best as mine at α = 0 (+5).",
      [...gaining, { policy: "mine", alpha: 0, gains: around(5, 1) }],
    ],
    ["mine at α = 0.5, is less fair than greedy", [{ ...gaining[0], policy: "mine", gini: 0.5 }]],
    [
      "The Oracle and the paper's claims are left out: the paper's model does not cover a season cap.",
      gaining,
      {},
      { seasonCap: 9 },
    ],
    [" The paper's claims are left out", gaining, {}, { shortfallPenalty: 9 }],
    ["Over all the worlds: fairness pays on average.", gaining, {}, { worlds: { values: {}, varying: [] } }],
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
    const text = told([
      { eta: 3, levels: losing },
      { eta: 6, levels: gaining },
    ]);
    expect(text).toContain("Fairness pays in 1 and does not pay in 1 of the 2 scenarios.");
    expect(text).toContain("Scale 1, η = 3: fairness does not pay.");
  });

  it("holds no policy to an α that it does not promise", () => {
    expect(said([{ ...gaining[0], policy: "invest", realisedAlpha: 0.1 }])).not.toContain("reaches an α");
  });
});

describe("the terminal", () => {
  const groups = (payments) => [{ group: "poor", payments }];
  const floored = [
    { ...gaining[0], groups: groups(0.2) },
    { alpha: 0.9, gains: around(200, 1), groups: groups(0.4) },
  ];
  const scales = Float64Array.from({ length: 101 }, (_, step) => step / 100);
  const uncertain = { worlds: { values: { rhoScale: scales }, varying: ["rhoScale"] } };

  it("starts with the decision, its gain and its risk", () => {
    expect(shown(gaining, {}, { currency: "NOK" })).toMatch(
      /^Use slack at α = 0.5. - It gains 1,200 NOK \(\+12.0%\) against greedy in a season of 50 events. The 10–90% range is \+1,100 to \+1,300, and it lost money in none of the 20 replications./,
    );
  });

  it.each([
    ["Stay with greedy, which calls the cheapest first. - The best alternative, slack at α = 0.5, loses 1,200", losing],
    [
      "The data cannot tell whether slack at α = 0.5, the best bet, beats greedy.",
      [{ alpha: 0.5, gains: around(1, 50) }],
    ],
    ["the chance that it loses money is 50%", [{ alpha: 0.5, gains: around(1, 50) }]],
    ["corrected for being the best of 2; its plain mean is +1.", [{ alpha: 0.5, gains: around(1, 50) }]],
    ["The data cannot tell what to use: 1 replication is too few.", [{ alpha: 1, gains: [5] }]],
    ["There is nothing to decide", []],
    ["Against a plain rota it gains 1,000", [...gaining, { policy: "rotate", alpha: 1, gains: around(200, 1) }]],
    ["Use rotate at α = 1, a plain rota.", [{ policy: "rotate", alpha: 1, gains: around(200, 1) }]],
    [
      "The fairest choice that is unlikely to lose is slack at α = 0.9, which takes that to 0.100 and gains 200.",
      [
        { ...gaining[0], shareGini: 0.3 },
        { alpha: 0.9, gains: around(200, 1), shareGini: 0.1 },
      ],
      { greedy: { shareGini: 0.4 } },
    ],
    ["It is less fair, and takes", [{ ...gaining[0], shareGini: 0.5 }]],
    [
      "Use slack at α = 0.5. To meet the group floor, use slack at α = 0.9.",
      floored,
      {},
      { groupFloor: { poor: 0.3 } },
    ],
    ["is slack at α = 0.9, with 40.0%. The floor costs 1,000.", floored, {}, { groupFloor: { poor: 0.3 } }],
    ["Nothing that was tried gives poor 50.0% of the payments.", floored, {}, { groupFloor: { poor: 0.5 } }],
    [
      "The engagement scale matters most: from 0 to 1 it takes the gain from −300 to +700, breaking even at about 0.3. Knowing it is worth about 46 a season, as the best choice runs from greedy to slack at α = 0.5.",
      [{ alpha: 0.5, gains: scales.map((scale) => 1000 * scale - 300) }],
      {},
      uncertain,
    ],
    [
      "No parameter that the study varies is shown to move the gain.",
      [{ alpha: 0.5, gains: around(9, 1, 101) }],
      {},
      uncertain,
    ],
    [
      "The programme has a season cap of 9 full events and 3 events of notice.",
      gaining,
      {},
      { seasonCap: 9, lookahead: 3 },
    ],
    ["Warning: the order of events", [{ ...gaining[0], recordGain: -3 }]],
  ])("says %j when that is so, and not otherwise", (sentence, levels, scenario, run) => {
    expect(shown(levels, scenario, run)).toContain(sentence);
    expect(shown(gaining)).not.toContain(sentence);
  });

  it("stays on one screen for 200 scenarios, fits 80 columns and says what it left out", () => {
    const scenarios = Array.from({ length: 200 }, (_, index) => ({ rhoScale: (index + 1) / 100, levels: gaining }));
    const lines = printed(scenarios, { currency: "Norwegian kroner" }, 80).split("\n");
    expect(lines.length).toBeLessThan(30);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    expect(lines).toContain("  - It is the best in each of the 200 scenarios.");
    expect(lines).toContain("The report has all 200 scenarios.");
  });

  it("is passed no control character of a currency or a group", () => {
    const run = { currency: "\u001b[31mkr", groupFloor: { "\u001b[2J": 0.3 } };
    expect(printed([{ levels: gaining }], run)).not.toContain("\u001b");
  });
});
