import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { exploreStudy } from "../../shared/explore/explore.ts";
import { sampledFleet } from "../../shared/explore/sample.ts";
import { packed, unpacked } from "../../shared/explore/sandbox.ts";
import { Survey } from "../../shared/explore/survey.ts";
import { InputError } from "../../shared/model/errors.ts";
import { FAIR_POLICIES } from "../../shared/policies/list.ts";
import { run, study } from "../report/studies.ts";
import { drawingFaults, lacksBrowser, launchBrowser, openPage, PHONE, saved } from "../support/browser.ts";
import { total } from "../support/cases.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { readCsv } from "../support/norway.ts";

async function explored(keys) {
  const file = study(keys);
  const { page, notes } = await exploreStudy(file, { out: join(dirname(file), "page.html") });
  const text = readFileSync(page, "utf8");
  return { file, page, notes, text, sandbox: unpacked(text.match(/id="sandbox">(.*?)<\/script>/)[1]) };
}

it("carries any number and any text into the page unchanged", () => {
  const number = fc.double().filter((value) => !Object.is(value, -0));
  const text = fc.string({ unit: fc.constantFrom("</script>", "<!--", "\r", '"', "\u2028", "é") });
  fc.assert(
    fc.property(fc.array(number, { minLength: 1 }), number, text, (values, lambda, unit) => {
      const sandbox = { fleet: { cost: new Float64Array(values) }, member: new Uint8Array([3, 0]), lambda, unit };
      expect(packed(sandbox)).not.toMatch(/[<\r]/);
      expect(unpacked(packed(sandbox))).toEqual(sandbox);
    }),
  );
});

it("holds the fleet's numbers and the libraries' licences, but no id and no folder of this machine", async () => {
  const { file, text, sandbox } = await explored({ id: (i) => `meter-${i}-secret` });
  expect(sandbox.fleet.cost).toHaveLength(12);
  expect(text.includes("This file holds each consumer's cost")).toBe(true);
  expect(text.includes("// @observablehq/plot\n// \n// Copyright")).toBe(true);
  expect([text.includes("secret"), text.includes(dirname(file))]).toEqual([false, false]);
});

it("samples a large fleet so that its supply curve, its groups and its spread of ρ stay", () => {
  const count = 50_000;
  const column = (value) => Float64Array.from({ length: count }, (_, i) => value(i));
  const group = Array.from({ length: count }, (_, i) => (i % 100 ? "many" : "few"));
  // Half of the fleet is on one tariff, and ρ repeats in step with the runs of 50.
  const cost = column((i) => Math.max(0.1, i - count / 2));
  const whole = { id: [], cost, capacity: column((i) => 1 + (i % 7)), rho: column((i) => (1 + (i % 50)) / 50), group };
  const sample = sampledFleet(whole, 250);
  const sumOf = (fleet, value) => total([...fleet.capacity].map((own, i) => own * value(fleet, i)));
  const ratio = (value) => sumOf(sample, value) / sumOf(whole, value);

  expect(sample.cost).toEqual(sample.cost.toSorted());
  expect(sample.cost.filter((own) => own === 0.1)).toHaveLength(500);
  expect(sample.group.filter((name) => name === "few")).toHaveLength(10);
  expect(ratio((fleet, i) => Number(fleet.group[i] === "few"))).toBe(1);
  expect(ratio((fleet, i) => fleet.cost[i])).toBeCloseTo(1, 9);
  expect(ratio((fleet, i) => fleet.rho[i])).toBeCloseTo(1, 2);
  expect(ratio((fleet, i) => fleet.rho[i] ** 2)).toBeCloseTo(1, 2);
});

it("says what it samples and what it leaves out", async () => {
  const keys = { consumers: 2500, policies: ["mine"], rhoScale: undefined, uncertain: { rhoScale: [0, 0.6] } };
  const { notes, text, sandbox } = await explored(keys);
  expect(notes).toEqual([
    expect.stringContaining("a sample of 2,000 of the 2,500 consumers"),
    expect.stringContaining("uncertain parameters are left out"),
    expect.stringContaining("leaves out mine"),
  ]);
  expect(text.includes("a sample of 2,000")).toBe(true);
  expect(sandbox.start.rhoScale).toBe(0.3);
});

it("refuses a name that is not a page's, and a bad study, without writing", async () => {
  const out = join(scratch(), "page.html");
  await expect(exploreStudy(study({}), { out: "fleet.csv" })).rejects.toThrow(/end in \.html/);
  await expect(exploreStudy(study({}))).rejects.toThrow(InputError);
  await expect(exploreStudy(study({}), { out, set: ["fatigue=2"] })).rejects.toThrow(/fatigue/);
  await expect(exploreStudy(study({ periods: 10_001 }), { out })).rejects.toThrow(/Set periods to 10,000 or fewer/);
  expect(existsSync(out)).toBe(false);
});

it("has a run's curves, whatever the sliders did before", async () => {
  const { file, sandbox } = await explored({ policies: FAIR_POLICIES, seasonCap: 15, lookahead: 2, replications: 3 });
  const survey = new Survey(sandbox);
  for (const knobs of [{ ...sandbox.start, eta: 2 }, { ...sandbox.start, alpha: 0.1 }, sandbox.start]) {
    survey.turn(knobs);
    for (let step = 0; step < 3; step++) survey.step();
  }
  while (!survey.isFinished) survey.step();
  const { curves, resampled } = survey.findings();
  const summary = readCsv(join((await run(file)).out, "summary.csv"));
  const rows = FAIR_POLICIES.map((policy) => summary.filter((row) => row.policy === policy));
  expect(curves.map((curve) => curve.map(({ y }) => y))).toEqual(rows.map((own) => own.map((row) => row.record_gain)));
  const near = (value) => expect.closeTo(value, 9);
  expect(resampled.curves).toEqual(
    rows.map((own) => own.map((row) => ({ x: near(row.share_gini_mean), y: near(row.gain_mean) }))),
  );
});

describe.skipIf(lacksBrowser())("the page in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  const settled = (page) => page.waitForSelector('#results[aria-busy="false"]');

  it("gives, bit for bit, the numbers of the study that it writes, for every policy", async () => {
    const keys = {
      shortfallPenalty: 4,
      lambda: 50,
      priceScale: 2,
      resample: "block",
      blockLength: 4,
      seed: 7,
      eta: 5.37,
    };
    const file = study({ ...keys, consumers: 40, group: (i) => ["</script><b>", "b"][i % 2] });
    const out = join(dirname(file), "pages", "explore.html");
    const { code, stdout, stderr } = await fairvpp(["explore", file, "--out", out]);
    expect([code, stderr]).toEqual([0, ""]);
    expect(stdout).toContain("holds the fleet's numbers");

    const { page, problems } = await openPage(browser, out);
    // By keyboard alone. η keeps the study's value, which is not on its slider's steps.
    for (const key of "Tab Tab ArrowLeft Tab ArrowLeft Tab Tab ArrowRight Tab PageDown PageDown PageDown Tab ArrowRight".split(
      " ",
    )) {
      await page.keyboard.press(key);
    }
    for (const policy of FAIR_POLICIES) {
      await page.selectOption("#policy", policy);
      await settled(page);
      const yaml = join(dirname(out), "explored.yaml");
      writeFileSync(yaml, await page.textContent("#study"));
      expect(readFileSync(yaml, "utf8")).toContain(
        "alpha: 0.75\nfocusAlpha: 0.75\nrhoScale: 0.95\neta: 5.37\nfatigue: 0.05\nlookahead: 1\nseasonCap: 22\n",
      );
      const [, row] = readCsv(join((await run(yaml)).out, "summary.csv"));
      const shown = await page.$$eval("data", (all) =>
        Object.fromEntries(all.map(({ id, value }) => [id, Number(value)])),
      );
      expect([row.policy, row.gain_mean === 0]).toEqual([policy, false]);
      expect(shown).toMatchObject({
        "record-gain": row.record_gain,
        "mean-gain": row.gain_mean,
        "mean-payments": row.payments_mean,
        "mean-shortfall": row.shortfall_mean,
        "mean-shareGini": row.share_gini_mean,
        "mean-leastServed": row.least_served_mean,
      });
    }
    expect(readFileSync(await saved(page, "#save-study"), "utf8")).toBe(await page.textContent("#study"));
    expect(await page.textContent("#who")).toContain("</script><b>");
    expect([...problems, ...(await drawingFaults(page))]).toEqual([]);
  });

  it("keeps its controls in view on a phone, and draws at the ends of every slider", async () => {
    const { page, problems } = await openPage(browser, (await explored({ replications: 2 })).page, PHONE);
    for (const key of ["End", "Home"]) {
      for (const slider of await page.locator("input").all()) await slider.press(key);
      await settled(page);
      expect(await page.innerHTML("#results")).not.toMatch(/NaN|Infinity|undefined|null/);
      expect([...problems, ...(await drawingFaults(page))]).toEqual([]);
    }
    await page.locator("#who svg").first().scrollIntoViewIfNeeded();
    const { y, height } = await page.locator("#controls").boundingBox();
    expect([Math.round(y + height), height < PHONE.viewport.height / 3]).toEqual([PHONE.viewport.height, true]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  });
});
