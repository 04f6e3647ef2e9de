import * as Plot from "@observablehq/plot";
import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, it } from "vitest";
import { drawChart } from "../../shared/page/chart.ts";
import { curveMarks } from "../../shared/page/curves.ts";
import { binsOf, histogram } from "../../shared/page/histogram.ts";
import { html } from "../../shared/page/html.ts";
import { paretoFront } from "../../shared/report/figures/pareto.ts";
import { amount, compact, percent, share } from "../../shared/text/numbers.ts";
import { someScenarios } from "../../shared/verdict/scenarios.ts";
import { readerOf } from "../report/studies.ts";
import { real, total } from "../support/cases.ts";

it.each([
  [amount, -1234567.8, "−1,234,568"],
  [amount, 0.012345, "0.0123"],
  [amount, -0, "0"],
  [percent, 0.04649, "4.6%"],
  [percent, -0.00002, "−0.002%"],
  [share, 0.999, ">99%"],
  [share, 0.001, "<1%"],
  [compact, 7_050_000, "7.05M"],
  [compact, 0.1 + 0.2, "0.3"],
  [(value) => compact(value, 2), -999_000, "−1M"],
])("writes numbers for people (%#)", (format, value, text) => {
  expect(format(value)).toBe(text);
});

it("keeps any text as text, in an element and in an attribute", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom("<b>", "</p>", "&amp;", '"', "'", "<!--", "$&", "é") }), (text) => {
      const element = parseHTML(html`<p title="${text}">${text}</p>`.markup).document.querySelector("p");
      expect([element.textContent, element.title, element.children.length]).toEqual([text, text, 0]);
    }),
  );
});

it("counts every value in a few bins that cover them", () => {
  fc.assert(
    fc.property(fc.array(real(-3, 20), { minLength: 1 }), fc.constantFrom(1e-9, 1, 1e12), (units, scale) => {
      const values = units.map((value) => value * scale);
      const bins = binsOf(values);
      expect(total(bins.map(({ count }) => count))).toBe(values.length);
      expect(bins.length).toBeLessThan(40);
      expect(bins[0].from).toBeLessThanOrEqual(Math.min(...values));
      expect(bins.at(-1).to).toBeGreaterThanOrEqual(Math.max(...values) - 1e-9 * scale);
    }),
  );
});

it("draws the same bytes however often it has drawn before", () => {
  const draw = () => drawChart(histogram([1, 2, 2, 5], { title: "Cost", label: "NOK", counting: "Consumers" })).markup;
  expect(draw()).toBe(draw());
});

it("draws curves and Plot's own marks where the axes' labels say", () => {
  const point = fc.record({ x: fc.integer({ min: -50, max: 50 }), y: fc.integer({ min: -1e6, max: 1e7 }) });
  const points = fc.uniqueArray(point, { minLength: 2, selector: ({ x }) => x });
  fc.assert(
    fc.property(points, (given) => {
      const marks = [curveMarks(given, { label: "", colour: "red" }), Plot.dot(given, { x: "x", y: "y" })];
      const axes = { x: { label: "x", nice: true }, y: { label: "y", nice: true, zero: true } };
      const { document } = parseHTML(drawChart({ title: "", ...axes, marks }).markup);
      const { line, shows } = readerOf(document);
      const dots = [...document.querySelectorAll("circle")].map((dot) =>
        ["cx", "cy"].map((name) => dot.getAttribute(name)),
      );
      for (const drawn of [line("red"), dots]) {
        expect(given.every(({ x, y }, index) => shows(drawn[index], [x, y]))).toBe(true);
      }
    }),
    { numRuns: 30 },
  );
});

it("keeps users' text as text in a mark and on an axis", () => {
  const name = '"><b>&amp;';
  const marks = [Plot.text([name], { x: () => 1, y: Plot.identity, text: Plot.identity, ariaLabel: Plot.identity })];
  const { document } = parseHTML(
    drawChart({ title: "", x: { label: name }, y: { label: "", type: "band" }, marks }).markup,
  );
  expect(document.querySelector("b")).toBe(null);
  expect([...document.querySelectorAll("text")].filter(({ textContent }) => textContent === name)).toHaveLength(3);
});

it("puts on the Pareto front exactly the points that none beats", () => {
  const point = fc.record({ x: fc.nat(5), y: fc.nat(5) });
  fc.assert(
    fc.property(fc.uniqueArray(point, { selector: ({ x, y }) => `${x} ${y}` }), (points) => {
      const unbeaten = points.filter(
        (own) => !points.some((other) => other !== own && other.x <= own.x && other.y >= own.y),
      );
      expect(new Set(paretoFront(points))).toEqual(new Set(unbeaten));
    }),
  );
});

it("always shows the scenario nearest to the fleet's own scale", () => {
  const scenarios = [0.1, 0.9, 2, 3, 4, 5, 6, 7, 8].map((rhoScale) => ({ rhoScale, eta: 6 }));
  expect(someScenarios(scenarios, 3).map(({ rhoScale }) => rhoScale)).toEqual([0.1, 0.9, 8]);
});
