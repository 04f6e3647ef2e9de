import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { showSeason } from "../../shared/season/show.ts";
import { energies, started, THREE } from "./operator.ts";

const GREEDY = { policy: "greedy" };
const FULL = { a: 10, b: 20, c: 10 };

it("gives totals, each group's part and who is near the cap, as worked by hand", async () => {
  const season = await started({ ...GREEDY, set: ["shortfallPenalty=2", "seasonCap=2"] });
  await season.dispatch("one", { demand: 35, available: FULL });
  await season.settle("one", { a: 9, b: 10, c: 5 });
  await season.dispatch("two", { price: 4, demand: 10, available: FULL });
  expect(await season.summary()).toMatchObject({
    demand: 45,
    requested: 45,
    delivered: 34,
    assumed: 10,
    shortfall: 11,
    payments: 19 + 20 + 15,
    profit: 5 * 24 + 4 * 10 - 54 - 2 * 11,
    unsettled: ["two"],
    groups: [
      { group: "flats", consumers: 1 / 3, capacity: 0.25, energy: 5 / 34, payments: 15 / 54 },
      { group: "houses", consumers: 2 / 3, capacity: 0.75, energy: 29 / 34, payments: 39 / 54 },
    ],
    nearCap: [{ id: "a", served: 1.9, cap: 2 }],
  });
});

it("names who has stopped delivering, and not who came back, was not called or is not settled", async () => {
  const fleet =
    "id,cost,capacity,rho\ngone,1,1,0.1\nquick,1,1,1\nback,1,1,0.1\nonce,1,1,0.1\nlate,1,1,0.1\ndear,9,1,1\n";
  const season = await started(GREEDY, fleet);
  for (const event of [1, 2, 3, 4]) {
    const { late: _, ...asked } = energies(await season.dispatch(event));
    await season.settle(event, { ...asked, gone: 0, quick: 0, ...(event < 4 ? { back: 0 } : { once: 0 }) });
  }
  expect((await season.summary()).stopped).toMatchObject([
    { id: "gone", missed: 4 },
    { id: "quick", missed: 1 },
  ]);
});

it.each([
  [2, 6, "matches"],
  [0.5, 6, "too high"],
  [8, 6, "too low"],
  [0.5, 2, "cannot tell"],
])("with η = 2 assumed and %d true, %d events of reports say: %s", async (eta, events, finding) => {
  const season = await started({ eta: 2 });
  for (let event = 0; event < events; event++) {
    const { consumers } = await season.summary();
    const available = Object.fromEntries(
      consumers.map(({ id, state }) => [id, FULL[id] * (1 - Math.exp(-eta * state))]),
    );
    await season.dispatch(event, { available });
  }
  const { reported, delivered } = (await season.summary()).availability;
  expect([reported.finding, delivered.finding]).toEqual([finding, "cannot tell"]);
});

it.each([
  [40, 1, "matches"],
  [40, 0.6, "too high"],
  [4, 0.6, "cannot tell"],
])("where %d kWh are required and %d of each request comes, deliveries say: %s", async (demand, part, finding) => {
  const season = await started(GREEDY);
  for (const event of [1, 2, 3]) {
    const { dispatch } = await season.dispatch(event, { demand });
    await season.settle(event, Object.fromEntries(dispatch.map(({ id, energy }) => [id, part * energy])));
  }
  expect((await season.summary()).availability.delivered.finding).toBe(finding);
});

it("writes a calendar of who was called, and says which events it lacks", async () => {
  const season = await started({ ...GREEDY, set: ["hours=2"] });
  await season.dispatch("one", { demand: 5 });
  expect((await showSeason(season.folder, season)).files.calendar).toBeNull();
  await season.dispatch("two", { demand: 14, available: FULL, time: "2025-01-31 23:00-03:30" });
  const { files } = await showSeason(season.folder, season);
  const during = "2025-01-31T23:00-03:30,2025-02-01T01:00-03:30";
  expect(readFileSync(files.calendar, "utf8")).toBe(`start,end,id,price,requested\n${during},a,1,5\n${during},b,2,2\n`);
  expect(season.warnings).toEqual([expect.stringContaining("lacks 1 event without a time")]);
});

it("draws a page for no events and for one, on which users' text stays text", async () => {
  const hostile = "<script>alert(1)</script>";
  const fleet = THREE.replace("flats", hostile).replace("\na,", `\n${hostile},`);
  const season = await started({ set: ["seasonCap=0.01", `currency=${hostile.slice(0, 15)}`] }, fleet);
  const page = async () => readFileSync((await showSeason(season.folder)).files.page, "utf8");
  expect(await page()).toContain("No event has been dispatched yet.");
  await season.dispatch(hostile, { available: { b: 9 } });
  const text = await page();
  expect(text).toContain("3 consumers have used 90% of the cap");
  expect(text).toContain("&#60;script&#62;alert(1)");
  expect(text).not.toMatch(/<script>alert|NaN|undefined|ynthetic/);
});

it("labels the page and the calendar of a synthetic fleet", async () => {
  const season = await started({}, "id,cost,capacity,rho,synthetic\na,1,10,0.5,yes\n");
  await season.dispatch("one", { time: "2025-01-15T17:00" });
  const { files } = await showSeason(season.folder);
  expect(readFileSync(files.page, "utf8")).toContain("Synthetic inputs");
  expect(readFileSync(files.calendar, "utf8")).toMatch(/,synthetic\n.*,yes\n$/);
});
