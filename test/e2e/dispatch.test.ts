import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bin, fairvpp, scratch, start } from "../support/command.ts";
import { lacks } from "../support/needs.ts";
import { records } from "../support/tables.ts";

const TWO = "id,cost,capacity,available\ndear,3,10,2\ncheap,1,10,\n";
const EVENT = "--price 5 --demand 10";

/** Its list is more than a pipe holds. */
const LARGE = `id,cost,capacity,rho\n${Array.from({ length: 1500 }, (_, row) => `${"home".repeat(50)}${row},1,1,0.5\n`).join("")}`;

function folderWith(fleet) {
  const cwd = scratch();
  writeFileSync(join(cwd, "fleet.csv"), fleet);
  return {
    cwd,
    run: (line) => fairvpp(line.split(" "), { cwd }),
    shell: (script) =>
      start("bash", ["-c", `fairvpp() { "$NODE" "$BIN" "$@"; }; ${script}`], {
        cwd,
        env: { ...process.env, NODE: process.execPath, BIN: bin },
      }).done,
    read: (name) => readFileSync(join(cwd, name), "utf8"),
  };
}

const lacksShell = lacks("bash and /dev/full", existsSync("/dev/full"));

describe("dispatch", () => {
  it("prints each consumer's energy in the file's order, and what fairness costs on the side", async () => {
    const { code, stdout, stderr } = await folderWith(TWO).run(`dispatch fleet.csv ${EVENT} --alpha 1`);
    expect(code).toBe(0);
    expect(records(stdout).map(({ id, energy }) => [id, +energy])).toEqual([
      ["dear", expect.closeTo(2, 12)],
      ["cheap", expect.closeTo(8, 12)],
    ]);
    expect(stderr).toContain("Fairness costs 4 (10%) in this event: greedy would earn 40.");
  });

  it("prints the first release's keys as JSON, and passes on every flag", async () => {
    const { run, read } = folderWith("id,cost,capacity,rho\na,1,20,0.5\nb,2,20,0.5\n");
    const { stdout } = await run(
      `dispatch fleet.csv ${EVENT} --policy slack --lambda 0 --eta 3 --rho-scale 0.5 --json --next next.csv`,
    );
    expect(Object.keys(JSON.parse(stdout)).join(" ")).toBe(
      "policy alpha delivered profit greedyProfit fairnessCost curtailment reallocation slack realisedAlpha synthetic dispatch",
    );
    expect(records(read("next.csv"))[1]).toMatchObject({ state: "0.75", dispatch_eta: "3", dispatch_rho_scale: "0.5" });
  });

  it("keeps the label of a synthetic fleet", async () => {
    const { stdout } = await folderWith("id,cost,capacity,synthetic\na,1,20,yes\n").run(`dispatch fleet.csv ${EVENT}`);
    expect(stdout).toBe("id,energy,synthetic\na,10,yes\n");
  });

  it.each([
    ["--alpha 80", "from 0 to 1"],
    ["--next next.csv", 'no column "rho"'],
  ])("refuses %s with exit code 2 and no list", async (flags, message) => {
    const result = await folderWith(TWO).run(`dispatch fleet.csv ${EVENT} ${flags}`);
    expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  it.skipIf(lacksShell).each([
    ["a full disk", "fairvpp $ARGS > /dev/full", "the disk is full"],
    [
      "a file that takes only a part",
      "head -c 900000 /dev/zero > list; ulimit -f 1000; fairvpp $ARGS >> list",
      "EFBIG",
    ],
    ["a reader that leaves", "set -o pipefail; fairvpp $ARGS | head -c 1", "its reader has gone"],
  ])("leaves the fleet as it was after %s, and says so", async (_, script, cause) => {
    const { shell, read, cwd } = folderWith(LARGE);
    const { code, stderr } = await shell(`ARGS="dispatch fleet.csv ${EVENT} --next fleet.csv"; ${script}`);
    expect([code, stderr]).toEqual([1, expect.stringMatching(`${cause}.*fleet.csv is as it was`)]);
    expect(read("fleet.csv")).toBe(LARGE);
    expect(readdirSync(cwd).filter((name) => name !== "list")).toEqual(["fleet.csv"]);
  });

  it.skipIf(lacksShell)("without --next, does not mind a reader that leaves", async () => {
    const { code } = await folderWith(LARGE).shell(`set -o pipefail; fairvpp dispatch fleet.csv ${EVENT} | head -c 1`);
    expect(code).toBe(0);
  });
});

describe("season", () => {
  it("goes from segments to a settled event, its page and its calendar", async () => {
    const { run, read, cwd } = folderWith("group,count,cost,capacity,rho\nflats,2,1,10,0.5\n");
    expect((await run("fleet fleet.csv --out homes.csv")).stdout).toContain("flats: 2 consumers with 20 kWh");
    expect((await run("season start s --fleet homes.csv --alpha 0.5 --set seasonCap=9")).stdout).toContain(
      "seasonCap 9",
    );
    const first = await run(`season dispatch s --event a ${EVENT} --time 2025-01-15T17:00`);
    expect(first.stdout).toBe("id,energy,synthetic\nflats-1,5,yes\nflats-2,5,yes\n");
    writeFileSync(join(cwd, "metered.csv"), "id,delivered\nflats-1,2\n");
    expect((await run("season settle s --event a metered.csv")).stdout).toMatch(
      /delivered 2 of the 5 kWh.*\n.*in full: 1 consumer/,
    );
    expect((await run(`season dispatch s --event b ${EVENT}`)).stderr).toMatch(
      /not yet settled: a\..*delivered in full/,
    );
    expect(await run("season dispatch s --event a --price 6 --demand 10")).toMatchObject({ code: 2, stdout: "" });

    expect((await run("season show s")).stdout).toMatch(
      /delivered 17 of the 20 kWh.*flats +100%.*season\.html.*events\.csv/s,
    );
    const { consumers } = JSON.parse((await run("season show s --json")).stdout);
    expect(consumers[0]).toMatchObject({ id: "flats-1", state: 0.55, served: 0.7, delivered: 7, payments: 7 });
    expect(records(read("s/events.csv"))).toHaveLength(2);
  });

  it.skipIf(lacksShell)(
    "records an event once, through real kills, a file-size limit, a full disk and rivals",
    async () => {
      const { run, shell, cwd } = folderWith(LARGE);
      await run("season start s --fleet fleet.csv");
      const command = (event) => `season dispatch s --event ${event} ${EVENT}`;
      const entries = () => readdirSync(join(cwd, "s/record")).length;
      const killedAt = (moment) => {
        const hook = `import fs from "node:fs/promises"; import { syncBuiltinESMExports } from "node:module"; const { rename } = fs;
        fs.rename = async (...paths) => { ${moment === "after" ? "await rename(...paths);" : ""} process.kill(process.pid, "SIGKILL"); };
        syncBuiltinESMExports();`;
        const args = ["--import", `data:text/javascript,${encodeURIComponent(hook)}`, bin, ...command("a").split(" ")];
        return start(process.execPath, args, { cwd }).done;
      };

      expect(await shell(`ulimit -f 4; fairvpp ${command("a")}`)).toMatchObject({
        code: 1,
        stdout: "",
        stderr: expect.stringContaining("Cannot write"),
      });
      expect([(await killedAt("before")).signal, entries()]).toEqual(["SIGKILL", 0]);
      expect([(await killedAt("after")).signal, entries()]).toEqual(["SIGKILL", 1]);
      expect(await shell(`fairvpp ${command("a")} > /dev/full`)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("The event is recorded"),
      });

      const rivals = await Promise.all(["b", "b", "c"].map((event) => run(command(event))));
      expect(rivals.map(({ code, stdout }) => [code, records(stdout).length])).toEqual(Array(3).fill([0, 1500]));
      expect(rivals[0].stdout).toBe(rivals[1].stdout);
      expect(entries()).toBe(3);
    },
  );
});
