import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { dispatchFleet } from "../../shared/fleet/dispatch.ts";
import { readFleet } from "../../shared/fleet/read.ts";
import { InputError } from "../../shared/model/errors.ts";
import { inMeritOrder } from "../../shared/model/merit-order.ts";
import { POLICIES } from "../../shared/policies/list.ts";
import { withSimulator } from "../../shared/simulate/simulator.ts";
import { scratch } from "../support/command.ts";
import { file } from "../support/tables.ts";

const TWO = "id,cost,capacity,available\ndear,3,10,2\ncheap,1,10,\n";
const LIVE = "id,cost,capacity,rho,state\na,1,10,0.5,1\nb,2,10,0.5,1\n";

function fleetFile(text) {
  const folder = scratch();
  const path = join(folder, "fleet.csv");
  writeFileSync(path, text);
  const dispatch = async (options) => {
    const warnings = [];
    const warn = (message) => warnings.push(message);
    return { ...(await dispatchFleet(path, { price: 5, demand: 10, setIn: "command", warn, ...options })), warnings };
  };
  const read = () => readFileSync(path, "utf8");
  return { folder, path, dispatch, read, edit: (from, to) => writeFileSync(path, read().replace(from, to)) };
}

it.each([
  [{ policy: "greedy" }, { profit: 40, curtailment: 0, slack: 0, fairnessCost: 0 }],
  [{ policy: "strict" }, { profit: 12, curtailment: 6, slack: 0, fairnessCost: 28 }],
  [{ policy: "slack" }, { profit: 36, curtailment: 0, slack: 0.6, fairnessCost: 4 }],
  [{ lambda: 0 }, { profit: 40, curtailment: 0, slack: 1, fairnessCost: 0 }],
])("with %j gives %j", async (options, expected) => {
  const result = await fleetFile(TWO).dispatch({ alpha: 1, ...options });
  for (const [name, value] of Object.entries(expected)) expect(result[name]).toBeCloseTo(value, 9);
  expect(result.dispatch.map(({ id }) => id)).toEqual(["dear", "cheap"]);
});

it("warns of dispatch at a loss and of an event that cannot be met", async () => {
  const { dispatch } = fleetFile(TWO);
  expect((await dispatch({ price: 2, demand: 5 })).warnings.join()).toContain("1 consumer at a cost above the price");
  expect((await dispatch({ price: -2, demand: 5 })).warnings.join()).toContain("5 kWh too little");
});

it("chained follows the simulator's trajectory, remembers η and the scale, and keeps the user's columns", async () => {
  const text = "Note;ID;cost;capacity;rho;state\nx, y;=1+1;4,5;2,744;0,9;1\n;007;1;5;0,3;1\n-2;'@b;2;1,5;0,5;1\n";
  const events = { price: Float64Array.of(9, 6, 12, 8, 20), demand: Float64Array.of(3, 1, 4, 2, 9) };
  const scenario = { rhoScale: 1.2, eta: 3 };
  const cell = { policy: "slack", alpha: 0.5, lambda: Number.POSITIVE_INFINITY, ...scenario };
  const fleet = inMeritOrder(await readFleet(file(text)));
  const simulated = withSimulator({ fleet, record: events }, ({ run }) => run(events, cell));

  const { dispatch, path, read } = fleetFile(text);
  const total = new Map();
  let profit = 0;
  for (const [event, price] of events.price.entries()) {
    const result = await dispatch({
      price,
      demand: events.demand[event],
      alpha: 0.5,
      next: path,
      ...(event === 0 && scenario),
    });
    expect(result.warnings.join()).not.toContain("column");
    profit += result.profit;
    for (const { id, energy } of result.dispatch) total.set(id, (total.get(id) ?? 0) + energy);
  }
  expect(profit).toBeCloseTo(simulated.profit, 10);
  expect(fleet.id.map((id) => total.get(id))).toEqual(
    [...simulated.consumerEnergy].map((kwh) => expect.closeTo(kwh, 10)),
  );
  expect(read()).toMatch(
    /^Note,ID,cost,capacity,rho,state,available,dispatch_eta,dispatch_rho_scale\n"x, y",'=1\+1,4.5,2.744,0.9,.*\n,007,1,5,0.3,.*\n-2,'@b,2,1.5,0.5,.*,3,1.2\n$/,
  );
});

it("adds no column for a default, and lets a given η replace a remembered one, aloud", async () => {
  const { dispatch, path, read } = fleetFile(LIVE);
  await dispatch({ next: path });
  expect(read()).toMatch(/^id,cost,capacity,rho,state,available\n/);
  await dispatch({ next: path, eta: 2 });
  expect((await dispatch({ next: path, eta: 6 })).warnings[0]).toContain("the file's 2 gives way to the 6");
  expect(read()).toMatch(/dispatch_eta\n.*,6\n.*,6\n$/);
});

it("says when `available` hides a corrected state, and follows the state once that cell is empty", async () => {
  const { dispatch, path, edit } = fleetFile(LIVE);
  await dispatch({ next: path });
  expect((await dispatch()).warnings).toEqual([]);
  edit(/^(a,1,10,0.5),[^,]*/m, "$1,0");
  expect((await dispatch()).warnings).toEqual([
    expect.stringMatching(/row 2, column "available".*not the 0 that "state" implies/),
  ]);
  edit(/^(a,1,10,0.5,0),.*/m, "$1,");
  expect((await dispatch({ demand: 5 })).dispatch[0].energy).toBe(0);
});

it.each(["Delivered (kWh)", "season_cap"])("warns that it does not use the column %s", async (column) => {
  const { warnings } = await fleetFile(`id,cost,capacity,${column}\na,1,20,3\n`).dispatch();
  expect(warnings).toEqual([expect.stringContaining(`"${column}" was not used`)]);
});

it("moves the state only after the list has been sent", async () => {
  const { dispatch, folder, path, read } = fleetFile(LIVE);
  await expect(dispatch({ next: path, send: () => Promise.reject(new Error("no line")) })).rejects.toThrow("no line");
  expect([read(), readdirSync(folder)]).toEqual([LIVE, ["fleet.csv"]]);
  const seen = [];
  await dispatch({ next: path, send: () => seen.push(read()) });
  expect(seen).toEqual([LIVE]);
  expect(read()).not.toBe(LIVE);
});

it("sends no list if the next state cannot be written", async () => {
  const { dispatch, path } = fleetFile(LIVE);
  const sent = [];
  await expect(dispatch({ next: join(path, "next.csv"), send: (list) => sent.push(list) })).rejects.toThrow(
    "Cannot write",
  );
  expect(sent).toEqual([]);
});

it("dispatches in spite of a column state that holds something else", async () => {
  const { dispatch } = await fleetFile("id,cost,capacity,rho,state\na,1,20,1,NY\n").dispatch();
  expect(dispatch).toEqual([{ id: "a", energy: 10 }]);
});

it.each([
  [TWO, { next: "next.csv" }, 'no column "rho"'],
  [TWO, { next: "next.xlsx" }, "plain CSV"],
  ["id,cost,capacity,rho,state\na,1,20,1,NY\n", { next: "next.csv" }, "Rename it"],
  [TWO, { alpha: 80 }, "from 0 to 1"],
  [TWO, { eta: 0 }, "above 0"],
  [TWO.replace(",2\n", ",11\n"), {}, "more than the capacity"],
  ["id\tcost\tcapacity\na\t1\t1,234\n", {}, "--decimal"],
  ["id,cost,capacity,dispatch_eta\na,1,1,3\nb,1,1,\nc,1,1,4\n", {}, 'row 4, column "dispatch_eta"'],
  ...POLICIES.filter(({ needs }) => needs).map(({ name }) => [TWO, { policy: name }, "fairvpp season start"]),
])("refuses bad input, and sends and writes nothing (%#)", async (text, { next, ...options }, message) => {
  const { dispatch, folder } = fleetFile(text);
  const send = () => expect.unreachable();
  const error = await dispatch({ ...options, next: next && join(folder, next), send }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(readdirSync(folder)).toEqual(["fleet.csv"]);
});
