import { copyFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { lacksBrowser, launchBrowser, openPage } from "../support/browser.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { lacksReference, reference } from "../support/needs.ts";
import { readCsv } from "../support/norway.ts";

const FIGURES = [
  "profit",
  "gain",
  "gain-map",
  "pareto",
  "availability",
  "households",
  "thresholds",
  "inputs",
  "winners",
  "realised-alpha",
  "gain-sources",
];
const PHONE = { viewport: { width: 360, height: 740 } };

async function run(args, options) {
  const out = join(scratch(), "run");
  const { code, stdout, stderr } = await fairvpp(["run", ...args, "--out", out], options);
  expect(code, stderr).toBe(0);
  return { out, report: join(out, "report.html"), stdout: stdout.replace(/\s+/g, " "), stderr };
}

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

/** Writes a small study, and returns its file. `demand` is a part of the fleet's capacity. */
function study({
  consumers = 12,
  events = 30,
  fleet = "fleet.csv",
  id = (i) => `h${i}`,
  cost = (i) => 1 + (i % 13),
  price = (t) => 20 + ((t * 37) % 90),
  demand = (t) => 0.2 + ((t * 7) % 10) / 10,
  ...keys
}) {
  const folder = scratch();
  writeFileSync(
    join(folder, fleet),
    `id,cost,capacity,rho\n${lines(consumers, (i) => `${id(i)},${cost(i)},${1 + (i % 3)},${0.3 + (i % 5) / 8}`)}`,
  );
  writeFileSync(
    join(folder, "market.csv"),
    `price,demand\n${lines(events, (t) => `${price(t)},${2 * consumers * demand(t)}`)}`,
  );
  writeFileSync(
    join(folder, "study.yaml"),
    JSON.stringify({ fleet, market: "market.csv", replications: 6, rhoScale: 1, ...keys }),
  );
  return join(folder, "study.yaml");
}

const numbersIn = (text) =>
  text.match(/−?\d[\d,]*(\.\d+)?/g).map((number) => Number(number.replaceAll(",", "").replace("−", "-")));
const cellsOf = (page, rows) =>
  page.$$eval(rows, (found) => found.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** Panels without data, text that leaves its panel, and tick labels that touch. */
const drawingFaults = (page) =>
  page.$$eval(".panel svg", (panels) =>
    panels.flatMap((svg) => {
      const frame = svg.getBoundingClientRect();
      const boxes = (selector) =>
        [...svg.querySelectorAll(selector)]
          .filter((text) => text.textContent)
          .map((text) => ({ text: text.textContent, box: text.getBoundingClientRect() }));
      const cut = boxes("text").filter(
        ({ box }) => box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1,
      );
      const touching = [
        '[aria-label="x-axis tick label"] text',
        '[aria-label="y-axis tick label"] text',
        '[aria-label="legend"] > g',
      ].flatMap((selector) =>
        boxes(selector).filter(({ box }, index, all) =>
          all
            .slice(0, index)
            .some(
              ({ box: other }) =>
                box.left < other.right &&
                other.left < box.right &&
                box.top < other.bottom - 2 &&
                other.top < box.bottom - 2,
            ),
        ),
      );
      const data = svg.querySelector(
        '.plot :is([aria-label="line"], [aria-label="dot"], [aria-label="rect"], [aria-label="cell"]) > *',
      );
      const faults = [
        ...cut.map(({ text }) => `cut: ${text}`),
        ...touching.map(({ text }) => `touches: ${text}`),
        ...(data ? [] : ["no data"]),
      ];
      return faults.map((fault) => `${svg.ariaLabel}: ${fault}`);
    }),
  );

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator(button).first().click()]);
  const file = join(scratch(), download.suggestedFilename());
  copyFileSync(await download.path(), file);
  return file;
}

describe.skipIf(lacksBrowser())("the report in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  const figureIds = (page) => page.$$eval("figure:has(svg)", (figures) => figures.map(({ id }) => id));

  it.skipIf(lacksReference())("has every figure for Norway, offline, with the numbers of summary.csv", async () => {
    const { out, report, stdout } = await run([reference("norway/study.yaml")]);
    const { page, problems } = await openPage(browser, report);
    expect(statSync(report).size).toBeLessThan(2_000_000);
    expect(await figureIds(page)).toEqual(FIGURES);
    expect(await drawingFaults(page)).toEqual([]);

    const summary = readCsv(join(out, "summary.csv"));
    const rows = await cellsOf(page, "#overview tbody tr");
    expect(rows.map(([scale]) => scale)).toEqual(["0.1", "0.4", "0.7", "1"]);
    for (const [scale, pays, level, ...numbers] of rows) {
      const [greedy, ...fair] = summary.filter((row) => row.rho_scale === Number(scale));
      const [best] = fair.sort((a, b) => b.gain_mean - a.gain_mean);
      expect([pays, level]).toEqual(["yes", `${best.policy} ${best.alpha}`]);
      expect(numbersIn(numbers.join(" "))).toEqual([
        Math.round(best.gain_mean),
        expect.closeTo((100 * best.gain_mean) / greedy.profit_mean, 1),
        ...[best.gain_ci_low, best.gain_ci_high, 100 * best.win_rate].map(Math.round),
        ...[greedy, best].map((row) => expect.closeTo(row.gini_mean, 3)),
        Math.round(best.record_gain),
      ]);
      expect(stdout).toContain([scale, pays, level, ...numbers].join(" "));
    }

    const mapped = await page.locator('#gain-map [aria-label="text"] text').allTextContents();
    const inMapOrder = ["strict", "slack"].flatMap((policy) =>
      summary.filter((row) => row.policy === policy && row.alpha > 0),
    );
    expect(mapped.map((text) => Math.round(numbersIn(text)[0] * (text.endsWith("k") ? 1000 : 1)))).toEqual(
      inMapOrder.map((row) => Number(row.gain_mean.toPrecision(2))),
    );

    const pairs = readCsv(join(out, "thresholds.csv"));
    const count = (reading, which) =>
      String(pairs.filter((pair) => pair.reading === reading && pair.case === which).length);
    expect((await cellsOf(page, "#thresholds tbody tr")).slice(2).map((row) => [row[1], row[3]])).toEqual([
      [count("same-state", 1), "0"],
      [count("same-state", 2), "0"],
    ]);

    const warning = /Strict at α = 0.5 gains 158,617 in order and loses (4[5-9]|5[0-5])\d,\d{3} when bootstrapped/;
    expect(await page.locator(".card .warning").first().textContent()).toMatch(warning);
    expect(stdout).toMatch(warning);
    const claims = Object.fromEntries(
      (await cellsOf(page, "#claims tbody tr")).map(([claim, finding]) => [claim.split(":")[0], finding]),
    );
    expect(claims).toMatchObject({
      "Proposition 1": "Holds",
      "Proposition 2": "In part",
      "Theorem 1": "Holds",
      "Theorem 2, Case 1": "Holds",
    });
    expect(problems).toEqual([]);
  });

  it("saves a figure, or one panel, as an SVG that stands alone and is labelled synthetic", async () => {
    const { out, report, stdout } = await run(["--set", "replications=5"]);
    expect(stdout).toContain("Synthetic fleet and market");
    expect(JSON.parse(readFileSync(join(out, "verdict.json"), "utf8")).synthetic).toEqual({
      fleet: true,
      market: true,
    });
    const { page, problems } = await openPage(browser, report);
    for (const [button, name, panels] of [
      ["#gain figcaption .save", "gain.svg", 8],
      ["#gain .panel .save", "gain-1.svg", 1],
    ]) {
      const file = await saved(page, button);
      expect(file.endsWith(name)).toBe(true);
      const { page: svg } = await openPage(browser, file);
      expect(await svg.locator("parsererror").count()).toBe(0);
      for (const text of ["slack", "Gain over greedy (NOK)", "Synthetic fleet and market"]) {
        expect((await svg.locator("text").allTextContents()).filter((own) => own === text)).toHaveLength(panels);
      }
    }
    expect(problems).toEqual([]);
  });

  it("shows the Oracle's ceiling, share, Gini and dispatch as oracle.csv has them", async () => {
    const { out, report, stdout } = await run([study({ oracle: true, oracleReplications: 2 })]);
    const { page, problems } = await openPage(browser, report);
    const record = readCsv(join(out, "oracle.csv")).find(({ path }) => path === "record");
    const sentence = (await page.textContent(".card")).match(/On the record the Oracle gains .*? of that/)[0];
    expect(stdout).toContain(sentence);
    const expected = [
      record.feasible_profit - record.greedy_profit,
      record.upper_bound - record.greedy_profit,
      100 * record.share_low,
      100 * record.share_high,
    ];
    expect(numbersIn(sentence)).toEqual([...new Set(expected.map(Math.round))]);
    expect(await figureIds(page)).toEqual([...FIGURES, "oracle"]);
    for (const figure of ["gain", "pareto"]) {
      expect(await page.locator(`#${figure} .panel:last-child .plot g[fill="#009e73"] > *`).count()).toBe(1);
    }
    expect([...problems, ...(await drawingFaults(page))]).toEqual([]);
  });

  it("keeps ids, file names and the currency as text, on the page and in a saved figure", async () => {
    const ids = ["<script>alert(1)</script>", "=1+1", "]]>&amp;"];
    const currency = '</svg><b>"\u0007&lt;';
    const { report } = await run([study({ consumers: 3, id: (i) => ids[i], fleet: "<img src=x>.csv", currency })]);
    const { page, problems } = await openPage(browser, report);
    expect(await page.locator("main :is(script, img, b)").count()).toBe(0);
    expect(await page.textContent("header")).toContain("<img src=x>.csv");
    const { page: svg } = await openPage(browser, await saved(page, "#households figcaption .save"));
    expect(await svg.locator("parsererror, script").count()).toBe(0);
    for (const text of [...ids, currency.replace("\u0007", "\ufffd")]) {
      expect(await page.textContent("#households")).toContain(text);
      expect(await svg.locator(":root").textContent()).toContain(text);
    }
    expect(problems).toEqual([]);
  });

  const steps = (count) => Array.from({ length: count }, (_, step) => (step + 1) / count);
  it.each([
    ["100,000 consumers", { consumers: 100_000, events: 5, replications: 1, alpha: 0.8 }, "100,000 households"],
    ["5,000 periods", { events: 5000, alpha: 0.8 }, "Each point is the mean of 17 events"],
    ["200 scenarios", { rhoScale: steps(40), eta: [2, 4, 6, 8, 10] }, "6 of the 200 scenarios have panels"],
    ["1,000 levels", { alpha: steps(1000), rhoScale: [0.5, 1] }, "of the 1,000 levels"],
    ["one of everything", { consumers: 1, events: 1, replications: 1, alpha: 1 }, "1 replication is too few"],
    ["one policy", { policies: "strict" }, "strict at α"],
    ["no fair policy", { policies: [], oracle: true }, "On the record the Oracle gains"],
    ["only α = 0", { alpha: 0, focusAlpha: 0 }, "nothing to compare"],
    ["a flat tariff", { cost: () => 5 }, "changes neither the profit nor the Gini"],
    ["prices below some costs and a finite λ", { price: (t) => (t % 17) - 2, lambda: 5 }, "at a loss"],
    ["prices below every cost", { price: () => -1, oracle: true }, "Greedy sells nothing"],
    ["no scarcity", { demand: () => 0.2 }, "No event is ever scarce"],
    ["tiny sums of money", { cost: (i) => (1 + i) * 1e-9, price: (t) => (20 + t) * 1e-9 }, "Fairness"],
    ["huge sums of money", { cost: (i) => (1 + i) * 1e12, price: (t) => (20 + t) * 1e12 }, "Fairness"],
  ])("stays small and readable on a phone with %s", async (_, keys, statement) => {
    const { report, stdout, stderr } = await run([study(keys)]);
    const { page, problems } = await openPage(browser, report, PHONE);
    expect(statSync(report).size).toBeLessThan(1_000_000);
    expect(await page.textContent("main")).toContain(statement);
    expect((await page.innerHTML("main")) + stdout + stderr).not.toMatch(/NaN|Infinity|undefined|null|⚠/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
    expect([...problems, ...(await drawingFaults(page))]).toEqual([]);
  });
});

it("writes the same verdict and report in any locale and time zone, with any number of workers", async () => {
  const file = study({ oracle: true });
  const here = await run([file, "--workers", "1"]);
  const there = await run([file, "--workers", "3"], {
    env: { ...process.env, LC_ALL: "de_DE.UTF-8", TZ: "Asia/Tokyo" },
  });
  for (const name of ["verdict.json", "report.html"]) {
    expect(readFileSync(join(there.out, name), "utf8")).toBe(readFileSync(join(here.out, name), "utf8"));
  }
});
