import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { FAIR_POLICIES } from "../../shared/policies/list.ts";
import { run, study } from "../report/studies.ts";
import { drawingFaults, lacksBrowser, launchBrowser, openPage, PHONE, saved, visit } from "../support/browser.ts";
import { fairvpp, scratch } from "../support/command.ts";

const unfold = (page) => page.$$eval("details", (folds) => folds.map((fold) => fold.toggleAttribute("open", true)));
const titlesInView = (page) =>
  page.$$eval("svg", (panels) => panels.filter((svg) => svg.checkVisibility()).map((svg) => svg.ariaLabel));
const scalesIn = (titles) => [...new Set(titles.join().match(/scale [\d.]+/g))];

describe.skipIf(lacksBrowser())("the report in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  it("shows the example's decision first, one scenario at a time, without scripts, in print and as SVG", async () => {
    const { report } = await run(undefined, { set: ["replications=5", "alpha=0,0.4,0.8"] });
    const { page: plain } = await openPage(browser, report, {
      javaScriptEnabled: false,
      viewport: { width: 1280, height: 720 },
    });
    for (const part of ["#decision ul", "#front svg"]) {
      const { y, height } = await plain.locator(part).boundingBox();
      expect(y + height).toBeLessThan(720);
    }
    expect((await plain.locator("main").boundingBox()).height).toBeLessThan(4500);
    expect(scalesIn(await titlesInView(plain))).toEqual(["scale 1"]);
    await plain.locator("#scenario-3").press("ArrowLeft");
    expect(scalesIn(await titlesInView(plain))).toEqual(["scale 0.7"]);
    expect(await plain.locator(".save:visible").count()).toBe(0);
    await plain.emulateMedia({ media: "print" });
    const printed = await titlesInView(plain);
    expect(scalesIn(printed)).toEqual(["scale 0.7"]);
    expect(printed).toContain("Required energy");

    const { page, problems } = await openPage(browser, report);
    for (const [button, name, panels] of [
      ["#gain figcaption .save", "gain.svg", 2],
      ["#gain .panel .save", "gain-1.svg", 1],
    ]) {
      const file = await saved(page, button);
      expect(file.endsWith(name)).toBe(true);
      await visit(plain, file);
      expect(await plain.locator("parsererror").count()).toBe(0);
      for (const text of ["slack", "Gain over greedy (NOK)", "Synthetic fleet and market"]) {
        expect((await plain.locator("text").allTextContents()).filter((own) => own === text)).toHaveLength(panels);
      }
    }
    await unfold(page);
    expect([...problems, ...(await drawingFaults(page))]).toEqual([]);
  });

  it("keeps ids, groups, file names and the currency as text, on the page and in a saved figure", async () => {
    const ids = ["<script>alert(1)</script>", "=1+1", "]]>&amp;"];
    const currency = '</svg><b>"\u0007&lt;';
    const group = (i) => ["<b>x</b>", "__proto__", "<img>"][i];
    const { report } = await run(study({ consumers: 3, id: (i) => ids[i], group, fleet: "<img src=x>.csv", currency }));
    const { page, problems } = await openPage(browser, report);
    await unfold(page);
    expect(await page.locator("main :is(script, img, b)").count()).toBe(0);
    expect(await page.textContent("header")).toContain("<img src=x>.csv");
    expect(await page.textContent("#groups svg")).toContain("<b>x</b>");
    const { page: svg } = await openPage(browser, await saved(page, "#households figcaption .save"));
    expect(await svg.locator("parsererror, script").count()).toBe(0);
    for (const text of [...ids, currency.replace("\u0007", "\ufffd")]) {
      expect(await page.textContent("#households")).toContain(text);
      expect(await svg.locator(":root").textContent()).toContain(text);
    }
    expect(problems).toEqual([]);
  });

  const steps = (count) => Array.from({ length: count }, (_, step) => (step + 1) / count);
  const uncertain = { eta: [2, 12], rhoScale: [0, 1], costFactor: [0.5, 2] };
  it("stays small and readable on a phone, whatever the study", async () => {
    const cases = [
      [{ consumers: 20_000, events: 5, replications: 1, alpha: 0.8 }, "20,000 households"],
      [{ events: 5000, alpha: 0.8, replications: 2 }, "Each point is the mean of 17 events"],
      [{ rhoScale: steps(40), eta: [2, 4, 6, 8, 10], alpha: 0.8, events: 5 }, "offers 8 of the 200 scenarios"],
      [{ alpha: steps(1000), rhoScale: [0.5, 1], events: 5, replications: 2 }, "of the 1,000 levels"],
      [{ consumers: 1, events: 1, replications: 1, alpha: 1 }, "1 replication is too few"],
      [{ policies: "strict" }, "strict at α"],
      [{ policies: [], oracle: true, group: (i) => i % 2 }, "On the record the Oracle gains"],
      [{ alpha: 0, focusAlpha: 0 }, "nothing to compare"],
      [{ cost: () => 5 }, "changes neither the profit nor the Gini"],
      [{ price: (t) => (t % 17) - 2, lambda: 5 }, "at a loss"],
      [{ price: () => -1, oracle: true, group: (i) => i % 2 }, "Greedy sells nothing"],
      [{ demand: () => 0.2, rhoScale: [0, 1] }, "No event is ever scarce"],
      [{ cost: (i) => (1 + i) * 1e-9, price: (t) => (20 + t) * 1e-9 }, "Fairness"],
      [{ cost: (i) => (1 + i) * 1e12, price: (t) => (20 + t) * 1e12 }, "Fairness"],
      [
        {
          uncertain,
          rhoScale: undefined,
          policies: FAIR_POLICIES,
          consumers: 50,
          group: (i) => `A long name for group ${i}`,
          shortfallPenalty: 9,
        },
        "the 12 that have a floor or move most",
      ],
    ];
    const { page, problems } = await openPage(browser, undefined, PHONE);
    for (const [keys, statement] of cases) {
      const { report } = await run(study(keys));
      await visit(page, report);
      await unfold(page);
      expect(statSync(report).size, statement).toBeLessThan(1_000_000);
      expect(await page.textContent("main")).toContain(statement);
      expect(readFileSync(report, "utf8").match(/.{0,80}(NaN|Infinity|undefined|null|⚠)/), statement).toBe(null);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), statement).toBe(PHONE.viewport.width);
      expect([...problems, ...(await drawingFaults(page))], statement).toEqual([]);
    }
  });
});

it("writes the same verdict and report in any locale and time zone, with any number of workers", async () => {
  const file = study({ oracle: true });
  const here = await run(file);
  const there = join(scratch(), "run");
  const env = { ...process.env, LC_ALL: "de_DE.UTF-8", TZ: "Asia/Tokyo" };
  const { code, stderr } = await fairvpp(["run", file, "--workers", "3", "--out", there], { env });
  expect(code, stderr).toBe(0);
  for (const name of ["verdict.json", "report.html"]) {
    expect(readFileSync(join(there, name), "utf8")).toBe(readFileSync(join(here.out, name), "utf8"));
  }
});
