import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, it } from "vitest";
import { styleOf } from "../../shared/page/curves.ts";
import { FAIR_POLICIES, policyNamed } from "../../shared/policies/list.ts";
import { decisionHeadline } from "../../shared/verdict/words/decision.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { readCsv } from "../support/norway.ts";
import { numbersIn, readerOf, run, study } from "./studies.ts";

async function opened(file, options) {
  const { out, report } = await run(file, options);
  const { document } = parseHTML(readFileSync(report, "utf8"));
  const all = (selector) => [...document.querySelectorAll(selector)];
  return {
    all,
    text: (selector) => all(selector)[0].textContent.replace(/\s+/g, " "),
    rows: (selector) => all(`${selector} tbody tr`).map((row) => [...row.children].map((cell) => cell.textContent)),
    figures: all("figure")
      .map(({ id }) => id)
      .filter((id) => !id.includes("-scale-")),
    csv: (name) => readCsv(join(out, `${name}.csv`)),
    decision: JSON.parse(readFileSync(join(out, "decision.json"), "utf8")),
  };
}

function expectLine(svg, policy, points) {
  const reader = readerOf(svg);
  const corners = reader.line(styleOf(policy).colour);
  expect(corners.map((corner, index) => reader.shows(corner, points[index]))).toEqual(points.map(() => true));
}

it.skipIf(lacksReference())("has every figure for Norway, with the numbers of the run's tables", async () => {
  const page = await opened(reference("norway/study.yaml"), { set: ["replications=6"] });
  expect(page.figures).toEqual(
    "front risk gain-map winners shares gain profit pareto availability households thresholds realised-alpha gain-sources inputs".split(
      " ",
    ),
  );
  expect(page.text("#decision h2")).toBe(decisionHeadline(page.decision));

  const summary = page.csv("summary");
  const rows = page.rows(".overview");
  expect(rows.map(([scale]) => scale)).toEqual(["0.1", "0.4", "0.7", "1"]);
  for (const [place, [scale, pays, level, ...numbers]] of rows.entries()) {
    const [greedy, ...fair] = summary.filter((row) => row.rho_scale === Number(scale));
    const [best] = fair.toSorted((a, b) => b.gain_mean - a.gain_mean);
    expect([pays, level]).toEqual(["yes", `${best.policy} ${best.alpha}`]);
    expect(numbersIn(numbers.join(" "))).toEqual([
      Math.round(best.gain_mean),
      expect.closeTo((100 * best.gain_mean) / greedy.profit_mean, 1),
      ...[best.gain_ci_low, best.gain_ci_high, 100 * best.win_rate].map(Math.round),
      ...[greedy, best].map((row) => expect.closeTo(row.gini_mean, 3)),
      Math.round(best.record_gain),
    ]);
    for (const policy of ["strict", "slack"]) {
      const points = fair.filter((row) => row.policy === policy).map((row) => [row.share_gini_mean, row.gain_mean]);
      expectLine(page.all(`#decision .scenario-${place} svg`)[0], policy, points);
    }
  }

  const mapped = page.all('#gain-map [aria-label="text"] text').map(({ textContent }) => textContent);
  const inMapOrder = ["strict", "slack"].flatMap((name) =>
    summary.filter((row) => row.policy === name && row.alpha > 0),
  );
  expect(mapped.map((text) => Math.round(numbersIn(text)[0] * (text.endsWith("k") ? 1000 : 1)))).toEqual(
    inMapOrder.map(({ gain_mean }, at) => (mapped[at] === "≈0" ? 0 : Number(gain_mean.toPrecision(2)))),
  );

  const pairs = page.csv("thresholds").filter(({ reading }) => reading === "same-state");
  expect(
    page
      .rows("#thresholds")
      .slice(2)
      .map((row) => [row[1], row[3]]),
  ).toEqual([1, 2].map((which) => [String(pairs.filter((pair) => pair.case === which).length), "0"]));

  const [, alpha, ...gains] = page
    .text("#verdict .scenario-3 .warning")
    .match(/Strict at α = (\S+) gains (\S+) in order and loses (\S+) when bootstrapped/);
  const reversed = summary.find((row) => row.policy === "strict" && row.alpha === Number(alpha) && row.rho_scale === 1);
  expect(numbersIn(gains.join(" "))).toEqual([reversed.record_gain, -reversed.gain_mean].map(Math.round));
  expect(
    Object.fromEntries(page.rows("#claims").map(([claim, finding]) => [claim.split(":")[0], finding])),
  ).toMatchObject({
    "Proposition 1": "Holds",
    "Proposition 2": "In part",
    "Theorem 1": "Holds",
    "Theorem 2, Case 1": "Holds",
  });
});

it("shows the Oracle's ceiling, share, Gini and dispatch as oracle.csv has them", async () => {
  const page = await opened(study({ oracle: true, oracleReplications: 2 }));
  const record = page.csv("oracle").find(({ path }) => path === "record");
  const sentence = page.text("#verdict").match(/On the record the Oracle gains .*? of that/)[0];
  const gains = [record.feasible_profit, record.upper_bound].map((profit) => profit - record.greedy_profit);
  expect(numbersIn(sentence)).toEqual([
    ...new Set([...gains, 100 * record.share_low, 100 * record.share_high].map(Math.round)),
  ]);
  expect(page.figures).toContain("oracle");
  for (const figure of ["gain", "pareto"]) {
    expect(page.all(`#${figure} .panel:last-child .plot g[fill="#009e73"] > *`)).toHaveLength(1);
  }
});

it("draws and explains every policy, and tells users' own apart", async () => {
  const own = (name) => ({
    name,
    create: () => (event, energy) => energy.fill(Math.min(event.demand / energy.length, ...event.available)),
  });
  const policies = [...FAIR_POLICIES, "mine", "yours"];
  const page = await opened(study({ policies, alpha: [0, 0.5, 1] }), { plugins: [own("mine"), own("yours")] });
  const summary = page.csv("summary");
  for (const figure of "front winners shares gain profit pareto availability realised-alpha gain-sources".split(" ")) {
    for (const legend of page.all(`#${figure} [aria-label="legend"]`)) {
      expect([...legend.children].map((key) => key.textContent)).toEqual(expect.arrayContaining(policies));
    }
  }
  for (const policy of [...FAIR_POLICIES, "mine"]) {
    expect(page.text("#decision")).toContain(`${policy} ${policyNamed(policy).summary}`);
    const points = summary.filter((row) => row.policy === policy).map((row) => [row.alpha, row.record_gain]);
    expectLine(page.all("#gain svg")[1], policy, points);
  }
  const looks = page
    .all("#front [stroke-linejoin] > [stroke-dasharray]")
    .map((line) => `${line.parentNode.getAttribute("stroke")} ${line.getAttribute("stroke-dasharray")}`);
  expect(new Set(looks).size).toBe(policies.length);
});

it("names in its captions only the policies that the study runs", async () => {
  const page = await opened(study({ policies: ["rotate"], seasonCap: 20 }));
  expect(page.text("main")).not.toMatch(/strict\b|slack|curtail/i);
});

it("draws the gain against each uncertain parameter, and each group's part as groups.csv has it", async () => {
  const keys = { rhoScale: undefined, uncertain: { eta: [2, 12], fatigue: [0, 0.5] }, groupFloor: { dear: 0.2 } };
  const page = await opened(
    study({ ...keys, replications: 30, alpha: [0, 0.5, 1], group: (i) => (i > 8 ? "dear" : "cheap") }),
  );
  const { contender, influences } = page.decision;
  expect(influences).toHaveLength(2);
  const worlds = page.csv("worlds");
  for (const [place, { parameter, low, high }] of influences.entries()) {
    const svg = page.all("#risk svg")[place];
    const { line, shows } = readerOf(svg);
    const curve = line(styleOf(contender.policy).colour);
    expect([shows(curve[0], [low.value, low.gain]), shows(curve.at(-1), [high.value, high.gain])]).toEqual([
      true,
      true,
    ]);
    expect(svg.getAttribute("aria-label")).toContain({ eta: "η", fatigue: "fatigue" }[parameter]);
    expect(svg.querySelectorAll('[aria-label="dot"] circle')).toHaveLength(worlds.length);
  }

  const cellIn = (rows, { policy, alpha }) => rows.find((row) => row.policy === policy && row.alpha === alpha);
  const levels = [{ policy: "greedy", alpha: 0 }, contender];
  const dear = page.csv("groups").filter(({ group }) => group === "dear");
  const [name, consumers, , , payments] = page.rows("#groups")[1];
  expect([name, consumers]).toEqual(["dear", "25.0%"]);
  expect(numbersIn(payments)).toEqual(
    levels.map((level) => expect.closeTo(100 * cellIn(dear, level).payments_share, 1)),
  );
  const paid = page.rows("#who").find(([measure]) => measure.startsWith("Paid"));
  expect(numbersIn(paid.slice(1, 3).join(" "))).toEqual(
    levels.map((level) => Math.round(cellIn(page.csv("summary"), level).payments_mean)),
  );
});

it.each([
  [{ seasonCap: 10 }, "a season cap", false],
  [{ fatigue: 0.3 }, "fatigue", false],
  [{ shortfallPenalty: 5 }, "a shortfall penalty", true],
])("says what it leaves out under %j", async (keys, reason, hasOracle) => {
  const page = await opened(study({ ...keys, alpha: 0.5, oracle: hasOracle }));
  expect(page.text("#claims")).toContain(`left out. They are about the paper's model, and this study has ${reason}.`);
  expect(page.text("#gain").includes(`no Oracle's ceiling, since it does not cover ${reason}`)).toBe(!hasOracle);
  expect(page.figures.filter((id) => /households|thresholds|oracle/.test(id))).toEqual(hasOracle ? ["oracle"] : []);
});
