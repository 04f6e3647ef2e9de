import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { downloadRun } from "../../shared/cloud/download.ts";
import { folderStore } from "../../shared/stores/folder.ts";
import { runLocally, smallStudy } from "../support/cloud.ts";
import { scratch } from "../support/command.ts";
import { fingerprint } from "../support/study.ts";

describe("downloading a run", () => {
  test("gives the same folder, in a new place or over the same run", async () => {
    const { folder: remote } = await runLocally(smallStudy(1));
    const folder = join(scratch(), "new", "place");
    await downloadRun(folderStore(remote), folder);
    expect(fingerprint(folder)).toEqual(fingerprint(remote));
    writeFileSync(join(folder, "summary.csv"), "edited");
    await downloadRun(folderStore(remote), folder);
    expect(fingerprint(folder)).toEqual(fingerprint(remote));
    expect(readdirSync(folder)).toEqual(readdirSync(remote));
  });

  test("replaces all of another run only with overwrite, and keeps the user's own files", async () => {
    const [remote, other] = await Promise.all([runLocally(smallStudy(1)), runLocally(["--set=replications=20"])]);
    expect(other.shards).toBeGreaterThan(remote.shards);
    writeFileSync(join(other.folder, "notes.txt"), "mine");
    await expect(downloadRun(folderStore(remote.folder), other.folder)).rejects.toThrow("holds a different run");
    await downloadRun(folderStore(remote.folder), other.folder, { overwrite: true });
    expect(fingerprint(other.folder)).toEqual({ ...fingerprint(remote.folder), "notes.txt": expect.any(String) });
  });

  test("never replaces a file that fairvpp did not write", async () => {
    const [remote, folder] = [await runLocally(smallStudy(1)), scratch()];
    writeFileSync(join(folder, "summary.csv"), "mine");
    await expect(downloadRun(folderStore(remote.folder), folder, { overwrite: true })).rejects.toThrow("is in the way");
    expect(readFileSync(join(folder, "summary.csv"), "utf8")).toBe("mine");
  });

  test.each(["inputs/fleet.parquet", "shards/00001.parquet", "trajectories.parquet", "summary.csv"])(
    "changes nothing if %s is missing",
    async (key) => {
      const [remote, other] = await Promise.all([runLocally(smallStudy(1)), runLocally(smallStudy(2))]);
      rmSync(join(remote.folder, key));
      const [before, fresh] = [fingerprint(other.folder), join(scratch(), "fresh")];
      for (const folder of [other.folder, fresh])
        await expect(downloadRun(folderStore(remote.folder), folder, { overwrite: true })).rejects.toThrow(
          `${key} is missing`,
        );
      expect(fingerprint(other.folder)).toEqual(before);
      expect([existsSync(fresh), readdirSync(join(fresh, ".."))]).toEqual([false, []]);
    },
  );
});
