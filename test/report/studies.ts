import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runStudy } from "../../shared/api/run-study.ts";
import { scratch } from "../support/command.ts";

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

/** Writes a small study, and returns its file. `demand` is a part of the fleet's capacity. */
export function study({
  consumers = 12,
  events = 30,
  fleet = "fleet.csv",
  id = (i) => `h${i}`,
  cost = (i) => 1 + (i % 13),
  price = (t) => 20 + ((t * 37) % 90),
  demand = (t) => 0.2 + ((t * 7) % 10) / 10,
  group = undefined,
  ...keys
}) {
  const folder = scratch();
  writeFileSync(
    join(folder, fleet),
    `id,cost,capacity,rho${group ? ",group" : ""}\n${lines(consumers, (i) => `${id(i)},${cost(i)},${1 + (i % 3)},${0.3 + (i % 5) / 8}${group ? `,${group(i)}` : ""}`)}`,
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

/** Runs a study in this process. */
export async function run(file, options = {}) {
  const { folder } = await runStudy(file, { out: join(scratch(), "run"), workers: 1, ...options });
  return { out: folder, report: join(folder, "report.html") };
}

export const numbersIn = (text) =>
  text.match(/−?\d[\d,]*(\.\d+)?/g).map((number) => Number(number.replaceAll(",", "").replace("−", "-")));

/** Reads a panel as a person does: pixels to values, by the first and last label of each axis. */
export function readerOf(svg) {
  const along = (name) => {
    const ticks = [...svg.querySelectorAll(`[aria-label="${name}-axis tick label"] text`)].map((text) => {
      const factor = { k: 1e3, M: 1e6, "%": 0.01 }[text.textContent.at(-1)] ?? 1;
      return [Number(text.getAttribute(name)), numbersIn(text.textContent)[0] * factor];
    });
    const [[from, low], [to, high]] = [ticks[0], ticks.at(-1)];
    const pixel = (high - low) / (to - from);
    return { value: (at) => low + (at - from) * pixel, pixel: Math.abs(pixel) };
  };
  const [x, y] = [along("x"), along("y")];
  return {
    /** Whether a point in pixels shows these values, to a fifth of a pixel. */
    shows: ([left, top], [across, up]) =>
      Math.abs(x.value(left) - across) < x.pixel / 5 && Math.abs(y.value(top) - up) < y.pixel / 5,
    /** The corners of the line of that colour. */
    line: (colour) =>
      svg
        .querySelector(`.plot [aria-label="line"][stroke="${colour}"] [stroke-dasharray]`)
        .getAttribute("d")
        .slice(1)
        .split(" ")
        .map((corner) => corner.split(",").map(Number)),
  };
}
