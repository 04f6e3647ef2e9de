import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readRun } from "../../../shared/api/read-run.ts";
import { deleteRun, fetchRun, listRuns, runStatus } from "../../../shared/cloud/api.ts";
import { command, eventually, localRun, smallStudy } from "../../support/cloud.ts";
import { scratch } from "../../support/command.ts";
import { root } from "../../support/needs.ts";
import { fingerprint } from "../../support/study.ts";
import { writes } from "./cloud.ts";

export function manageTests(cloud) {
  /** Keeps workers from going on until the returned function is called. */
  function holdShards(at = writes(".parquet")) {
    let release: () => void;
    const released = new Promise((resolve) => {
      release = resolve;
    });
    cloud.gates.simulate.fault = async (call) => at(call) && (await released);
    onTestFinished(() => release());
    return release;
  }
  const keysOf = async (id) => (await cloud.keys()).filter((key) => key.includes(id));

  test("--detach prints the id, which status and fetch take", async () => {
    const release = holdShards();
    const [{ id, shards, ...local }, folder] = [await localRun(), scratch()];
    expect(await command("run", ...smallStudy(), "--cloud", "--detach")).toMatchObject({ code: 0, stdout: `${id}\n` });
    expect(await command("status", id)).toMatchObject({
      code: 0,
      stdout: `Run ${id} is still running.\nDone: 0 of ${shards} shards\n`,
    });
    expect(await command("fetch", id, "--out", folder)).toMatchObject({
      code: 1,
      stderr: `error: Nothing was fetched. Run ${id} is still running.\n`,
    });
    expect(fingerprint(folder)).toEqual({});
    expect(await command("delete", id, "--yes")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`fairvpp cancel ${id}`),
    });
    expect((await command("runs")).stdout).toContain(`${id}  running`);

    const started = await cloud.latest();
    expect((await command("run", ...smallStudy(), "--cloud", "--detach")).stderr).toContain("not started again");
    expect(await cloud.latest()).toBe(started);

    release();
    await cloud.ended(started);
    expect((await command("status", id)).stdout).toMatch(/has finished.*\nCost: about \$.*\n.*fairvpp fetch/);
    expect(await command("fetch", id, "--out", folder)).toMatchObject({ code: 0 });
    expect(fingerprint(folder)).toEqual(fingerprint(local.folder));
    expect((await command("cancel", id)).stdout).toContain("nothing to cancel");
  });

  test("Ctrl-C says that a run goes on; cancel stops it, and after delete its busy workers leave nothing", async () => {
    // Held once it has all that it needs but the market, so that it goes on to simulate.
    const release = holdShards(({ resource }) => resource.endsWith("market.parquet"));
    const follow = async () => {
      const follower = cloud.spawn("run", ...smallStudy(7), "--cloud", "--out", scratch());
      await eventually(() => expect(follower.output.stderr).toContain("Simulating in the cloud"));
      return follower;
    };
    const { child, done } = await follow();
    child.kill("SIGINT");
    const { code, stderr } = await done;
    const [, id] = stderr.match(/Interrupted\. Run (\w+) goes on in the cloud\..*To stop it: +fairvpp cancel \1/s);
    expect(code).toBe(130);
    expect((await command("status", id)).stdout).toContain("still running");

    const follower = await follow();
    await eventually(() => expect(cloud.gates.simulate.calls.at(-1).resource).toContain(`${id}/inputs/market`));
    expect(await command("cancel", id)).toMatchObject({ code: 0, stdout: expect.stringContaining("was cancelled") });
    expect(await follower.done).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("was cancelled"),
    });
    expect((await command("status", id)).stdout).toContain("was cancelled");

    // The last read must still succeed for the worker to reach its write.
    const market = await cloud.store(`runs/${id}/`).get("inputs/market.parquet");
    await deleteRun(id);
    await cloud.store(`runs/${id}/`).put("inputs/market.parquet", market);
    const executionArn = await cloud.latest();
    release();
    await eventually(async () =>
      expect(JSON.stringify(await cloud.sfn.getExecutionHistory({ executionArn }))).toContain(
        "was replaced or removed",
      ),
    );
    expect(await keysOf(id)).toEqual([`runs/${id}/inputs/market.parquet`]);
  });

  test.each(["status", "cancel", "fetch", "delete"])("%s refuses an id that the stack does not have", async (name) => {
    expect(await command(name, "0123456789ab")).toMatchObject({
      code: 2,
      stderr: 'error: The stack "fairvpp" has no run 0123456789ab. Check the id, --stack and AWS_REGION.\n',
    });
  });

  test("runs lists each with its state, and delete, once told to, removes all of one and nothing else", async () => {
    expect((await command("runs")).stdout).toContain("no runs");
    const [{ id }, other] = [await cloud.expectSameAsLocal(), await localRun(smallStudy(2))];
    await cloud.upload(other, /^(run.json|inputs)/);
    await cloud.store("runs/").put("not a run/notes.txt", "mine");
    expect((await command("runs")).stdout.split("\n").map((line) => line.split(/ {2,}/))).toEqual([
      ["run", "state", "started (UTC)", "replications", "fleet"],
      [
        id,
        "finished",
        expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d$/),
        "3",
        "257 consumers (fleet.csv, synthetic)",
      ],
      [other.id, "incomplete", "-", "3", "257 consumers (fleet.csv, synthetic)"],
      [""],
    ]);

    const before = await cloud.keys();
    expect(new Set((await keysOf(id)).map((key) => key.split("/")[0]))).toEqual(
      new Set(["athena", "executions", "runs"]),
    );
    expect(await command("delete", id)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Nothing was deleted. Add --yes"),
    });
    expect(await cloud.keys()).toEqual(before);
    expect(await command("delete", id, "--yes")).toMatchObject({ code: 0 });
    expect(await cloud.keys()).toEqual(before.filter((key) => !key.includes(id)));

    // As an interrupted deletion, or expiry, leaves it.
    await cloud.remove(`runs/${other.id}/run.json`);
    expect(await listRuns()).toEqual([{ id: other.id, state: "incomplete" }]);
    await deleteRun(other.id);
    expect(await listRuns()).toEqual([]);
  });

  test("results outlive their shards, but are not reported as there once they have expired", async () => {
    const [{ id, ...local }, out] = [await localRun(), scratch()];
    await cloud.upload({ id, ...local }, /^(?!shards)/);
    await fetchRun(id, { out });
    const kept = Object.entries(fingerprint(local.folder)).filter(([key]) => !key.startsWith("shards"));
    expect(fingerprint(out)).toEqual(Object.fromEntries(kept));
    await cloud.remove(`runs/${id}/summary.csv`);
    expect((await command("status", id)).stdout).toContain("has no results");
  });

  test("a run of the first release can be listed, fetched, and done afresh by its id", async () => {
    const folder = join(root, "test/fixtures/runs/format-1");
    const [{ id }, out] = [await readRun(folder), scratch()];
    await cloud.upload({ id, folder });
    await cloud.store(`runs/${id}/`).put("report.html", "The fixture leaves its page out.");
    expect(await listRuns()).toMatchObject([{ id, state: "finished" }]);
    await fetchRun(id, { out });
    expect(fingerprint(out)).toMatchObject(fingerprint(folder));

    const { output } = await cloud.execute({ run: id });
    expect(output.run).not.toBe(id);
    await fetchRun(output.run, { out, overwrite: true });
    const profits = async (run) => (await readRun(run)).trajectories.getChild("profit").toArray();
    expect(await profits(out)).toEqual(await profits(folder));
    expect(await runStatus(id)).toMatchObject({ state: "finished" });
  });
}
