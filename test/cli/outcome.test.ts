import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { showOutcome } from "../../cli/common/outcome.ts";
import { fairvpp, scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";

const FORMAT_1 = join(root, "test/fixtures/runs/format-1");
const DECISION = "The data cannot tell whether slack at α = 0.5, the best bet, beats greedy.";

afterEach(() => vi.restoreAllMocks());

async function shownFor(change) {
  const folder = scratch();
  cpSync(FORMAT_1, folder, { recursive: true });
  change(folder);
  const [log, error] = ["log", "error"].map((stream) => vi.spyOn(console, stream).mockImplementation(() => {}));
  await showOutcome(folder);
  expect(log).toHaveBeenCalledWith(`Results are in ${folder}`);
  return { stdout: log.mock.calls.join("\n"), stderr: error.mock.calls.join("\n") };
}

it.each([
  ["missing", (path) => rmSync(path)],
  ["cut short", (path) => writeFileSync(path, '{"formatVersion": 1, "scen')],
  ["from a later release", (path) => writeFileSync(path, '{"formatVersion": 2}')],
])("decides from the tables when the verdict is %s", async (_, change) => {
  const shown = await shownFor((folder) => change(join(folder, "verdict.json")));
  expect(shown).toEqual({ stdout: expect.stringContaining(DECISION), stderr: "" });
});

it("still says where the results are when nothing can be read", async () => {
  const { stderr } = await shownFor((folder) => rmSync(join(folder, "trajectories.parquet")));
  expect(stderr).toMatch(/^The decision is not shown\. .* has no trajectories\.parquet/);
});

it("report and compare print the decision of a stored run, and exit with 2 on a folder that has none", async () => {
  const page = join(scratch(), "page.html");
  const [report, compare, wrong] = await Promise.all([
    fairvpp(["report", FORMAT_1, "--out", page]),
    fairvpp(["compare", FORMAT_1, FORMAT_1]),
    fairvpp(["compare", FORMAT_1, scratch()]),
  ]);
  expect(report).toMatchObject({ code: 0, stdout: expect.stringContaining(DECISION) });
  expect(report.stdout).toContain(`Open ${page}`);
  expect(compare).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("The studies and their inputs are the same."),
  });
  expect(wrong).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("holds no run") });
});
