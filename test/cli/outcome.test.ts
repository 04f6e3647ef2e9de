import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { showOutcome } from "../../cli/common/outcome.ts";
import { scratch } from "../support/command.ts";

afterEach(() => vi.restoreAllMocks());

it.each([
  ["missing", undefined],
  ["cut short", '{"formatVersion": 1, "scen'],
  ["from a later release", '{"formatVersion": 2}'],
])("still says where the results are when the verdict is %s", async (_, text) => {
  const folder = scratch();
  if (text) writeFileSync(join(folder, "verdict.json"), text);
  const [log, error] = ["log", "error"].map((stream) => vi.spyOn(console, stream).mockImplementation(() => {}));
  await showOutcome(folder);
  expect(error).toHaveBeenCalledWith(
    expect.stringContaining("verdict.json is missing, damaged or from a later fairvpp"),
  );
  expect(log).toHaveBeenCalledWith(`Results are in ${folder}`);
});
