import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readFleet } from "../../shared/fleet/read.ts";
import { withKernel } from "../../shared/kernel/kernel.ts";
import { inMeritOrder } from "../../shared/model/merit-order.ts";
import { runTrajectory } from "../../shared/simulate/trajectory.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { file, records } from "../support/tables.ts";

const TWO = "id,cost,capacity,available\ndear,3,10,2\ncheap,1,10,\n";
const EVENT = ["--price", "5", "--demand", "10"];

function folderWith(fleet) {
  const cwd = scratch();
  writeFileSync(join(cwd, "fleet.csv"), fleet);
  return {
    dispatch: (...args) => fairvpp(["dispatch", "fleet.csv", ...args], { cwd }),
    path: (name) => join(cwd, name),
  };
}

it("prints each consumer's energy in the file's order, and what fairness costs on the side", async () => {
  const { code, stdout, stderr } = await folderWith(TWO).dispatch(...EVENT, "--alpha", "1");
  expect(code).toBe(0);
  expect(records(stdout).map(({ id, energy }) => [id, +energy])).toEqual([
    ["dear", expect.closeTo(2, 12)],
    ["cheap", expect.closeTo(8, 12)],
  ]);
  expect(stderr).toContain("Fairness costs 4 (10%) in this event: greedy would earn 40.");
});

it.each([
  [["--policy", "greedy"], { profit: 40, curtailment: 0, slack: 0, fairnessCost: 0 }],
  [["--policy", "strict"], { profit: 12, curtailment: 6, slack: 0, fairnessCost: 28 }],
  [["--policy", "slack"], { profit: 36, curtailment: 0, slack: 0.6, fairnessCost: 4 }],
  [["--lambda", "0"], { profit: 40, curtailment: 0, slack: 1, fairnessCost: 0 }],
])("with %j gives %j as JSON", async (args, expected) => {
  const result = JSON.parse((await folderWith(TWO).dispatch(...EVENT, "--alpha", "1", "--json", ...args)).stdout);
  for (const [name, value] of Object.entries(expected)) expect(result[name]).toBeCloseTo(value, 9);
  expect(result.dispatch.map(({ id }) => id)).toEqual(["dear", "cheap"]);
});

it("warns of dispatch at a loss and of an event that cannot be met", async () => {
  const { dispatch } = folderWith(TWO);
  expect((await dispatch("--price", "2", "--demand", "5")).stderr).toContain("1 consumer at a cost above the price");
  expect((await dispatch("--price", "-2", "--demand", "5")).stderr).toContain("5 kWh too little");
});

it("chained with --next follows the simulator's trajectory, and keeps the user's columns", async () => {
  const text = "Note;ID;cost;capacity;rho;state\nx, y;=1+1;4,5;2,744;0,9;1\n;007;1;5;0,3;1\n-2;'@b;2;1,5;0,5;1\n";
  const path = { price: Float64Array.of(9, 3, 12, 8, 20), demand: Float64Array.of(3, 1, 4, 2, 9) };
  const cell = { policy: "slack", alpha: 0.5, lambda: Number.POSITIVE_INFINITY, rhoScale: 1.2, eta: 3 };
  const fleet = inMeritOrder(await readFleet(file(text)));
  const simulated = withKernel(fleet, (kernel) => runTrajectory(kernel, path, cell));

  const folder = folderWith(text);
  const total = new Map();
  let profit = 0;
  for (const [event, price] of path.price.entries()) {
    const args = `--price ${price} --demand ${path.demand[event]} --alpha 0.5 --eta 3 --rho-scale 1.2 --json --next fleet.csv`;
    const result = JSON.parse((await folder.dispatch(...args.split(" "))).stdout);
    profit += result.profit;
    for (const { id, energy } of result.dispatch) total.set(id, (total.get(id) ?? 0) + energy);
  }
  expect(profit).toBeCloseTo(simulated.profit, 10);
  expect(fleet.id.map((id) => total.get(id))).toEqual(
    [...simulated.consumerEnergy].map((kwh) => expect.closeTo(kwh, 10)),
  );
  expect(readFileSync(folder.path("fleet.csv"), "utf8")).toMatch(
    /^Note,ID,cost,capacity,rho,state,available\n"x, y",'=1\+1,4.5,2.744,0.9,.*\n,007,1,5,0.3,.*\n-2,'@b,2,1.5,0.5,.*\n$/,
  );
});

it("leaves alone a column state that holds something else", async () => {
  const { dispatch } = folderWith("id,cost,capacity,rho,state\na,1,20,1,NY\n");
  expect((await dispatch(...EVENT)).stdout).toBe("id,energy\na,10\n");
  expect(await dispatch(...EVENT, "--next", "next.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Rename it"),
  });
});

it("keeps the label of a synthetic fleet", async () => {
  const { stdout } = await folderWith("id,cost,capacity,synthetic\na,1,20,yes\n").dispatch(...EVENT);
  expect(stdout).toBe("id,energy,synthetic\na,10,yes\n");
});

it.each([
  [TWO, ["--next", "next.csv"], 'no column "rho"'],
  [TWO, ["--next", "next.xlsx"], "plain CSV"],
  [TWO, ["--alpha", "80"], "from 0 to 1"],
  [TWO.replace(",2\n", ",11\n"), [], "more than the capacity"],
  ["id\tcost\tcapacity\na\t1\t1,234\n", [], "--decimal"],
])("refuses bad input with exit code 2 and no result (%#)", async (fleet, args, message) => {
  const folder = folderWith(fleet);
  expect(await folder.dispatch(...EVENT, ...args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(folder.path("next.csv"))).toBe(false);
});
