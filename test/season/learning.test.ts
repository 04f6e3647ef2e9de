import { join } from "node:path";
import { range } from "d3-array";
import { expect, it } from "vitest";
import { estimateFleet } from "../../shared/estimate/estimate-fleet.ts";
import { showSeason } from "../../shared/season/show.ts";
import { randomStream } from "../../shared/simulate/random.ts";
import { scratch } from "../support/command.ts";
import { started } from "./operator.ts";

const [HOMES, DAYS, CAPACITY, TRUE_ETA] = [24, 40, 1.5, 2];

it("a season with a holdout gives a calendar from which estimate finds the habit that the season did not assume", async () => {
  const fleet = `id,cost,capacity,rho\n${range(HOMES)
    .map((home) => `h${home},${2 + home / 20},${CAPACITY},0.5\n`)
    .join("")}`;
  const season = await started({ set: ["holdout=0.3", "rhoScale=0"] }, fleet);
  const random = randomStream("learning");
  const states = range(HOMES).map(() => 1);
  const readings = ["id,time,kwh"];
  for (const hour of range(24 * DAYS)) {
    const time = new Date(Date.UTC(2025, 0, 6, hour)).toISOString().slice(0, 16);
    const list =
      hour % 48 === 41 ? await season.dispatch(time, { time, price: 20, demand: HOMES * CAPACITY }) : undefined;
    for (const home of range(HOMES)) {
      const given = list
        ? Math.min(list.dispatch[home].energy, CAPACITY * (1 - Math.exp(-TRUE_ETA * states[home])))
        : 0;
      if (list) states[home] += 0.5 * (given / CAPACITY - states[home]);
      readings.push(`h${home},${time},${(3 + Math.sin((hour % 24) / 4) + 0.1 * random.normal() - given).toFixed(3)}`);
    }
  }

  const { files } = await showSeason(season.folder);
  const options = { events: files.calendar, out: join(scratch(), "fleet.csv"), workers: 1, warn: season.warn };
  const { summary } = await estimateFleet(season.write(readings.join("\n")), options);
  expect(summary).toMatchObject({ response: "shown", habit: "shown" });
  expect(Math.abs(summary.eta - TRUE_ETA)).toBeLessThan(0.6);
});
