import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { downloadRun } from "../../shared/cloud/download.ts";
import { folderStore } from "../../shared/stores/folder.ts";
import { localRun, smallStudy } from "../support/cloud.ts";
import { scratch } from "../support/command.ts";
import { fingerprint } from "../support/study.ts";

async function copyOfRun(args) {
  const [run, folder] = [await localRun(args), scratch()];
  cpSync(run.folder, folder, { recursive: true });
  return { ...run, folder };
}

describe("downloading a run", () => {
  test("gives the same folder, in a new place or over the same run", async () => {
    const { folder: remote } = await copyOfRun(smallStudy(1));
    const folder = join(scratch(), "new", "place");
    await downloadRun(folderStore(remote), folder);
    expect(fingerprint(folder)).toEqual(fingerprint(remote));
    writeFileSync(join(folder, "summary.csv"), "edited");
    await downloadRun(folderStore(remote), folder);
    expect(fingerprint(folder)).toEqual(fingerprint(remote));
    expect(readdirSync(folder)).toEqual(readdirSync(remote));
  });

  test("replaces all of another run only with overwrite, and keeps the user's own files", async () => {
    const [remote, other] = [await copyOfRun(smallStudy(1)), await copyOfRun([...smallStudy(), "--set=oracle=true"])];
    expect(other.shards).toBeGreaterThan(remote.shards);
    writeFileSync(join(other.folder, "notes.txt"), "mine");
    await expect(downloadRun(folderStore(remote.folder), other.folder)).rejects.toThrow("holds a different run");
    await downloadRun(folderStore(remote.folder), other.folder, { overwrite: true });
    expect(fingerprint(other.folder)).toEqual({ ...fingerprint(remote.folder), "notes.txt": expect.any(String) });
  });

  test("replaces the same study from an earlier release, but only once every file has arrived", async () => {
    const [remote, { folder, ...manifest }] = [await localRun(), await copyOfRun(smallStudy())];
    const earlier = { ...manifest, id: "0123456789ab", versions: { ...manifest.versions, engine: 1 } };
    writeFileSync(join(folder, "run.json"), JSON.stringify(earlier));
    const [before, source] = [fingerprint(folder), folderStore(remote.folder)];
    await expect(downloadRun({ ...source, list: async () => [] }, folder)).rejects.toThrow("is missing");
    expect(fingerprint(folder)).toEqual(before);
    await downloadRun(source, folder);
    expect(fingerprint(folder)).toEqual(fingerprint(remote.folder));
  });

  test("never replaces a file that fairvpp did not write", async () => {
    const [remote, folder] = [await copyOfRun(smallStudy(1)), scratch()];
    writeFileSync(join(folder, "summary.csv"), "mine");
    await expect(downloadRun(folderStore(remote.folder), folder, { overwrite: true })).rejects.toThrow("is in the way");
    expect(readFileSync(join(folder, "summary.csv"), "utf8")).toBe("mine");
  });

  test("keeps what has arrived inside a folder that exists, touches nothing else there, and clears up when it succeeds", async () => {
    const [remote, folder] = [await localRun(), scratch()];
    const source = folderStore(remote.folder);
    const get = (key) => (key === "summary.csv" ? Promise.reject(new Error("reset")) : source.get(key));
    await expect(downloadRun({ ...source, get }, folder)).rejects.toThrow("reset");
    expect(readdirSync(folder)).toEqual([`.fairvpp-partial-${remote.id}`]);
    await downloadRun(source, folder);
    expect([readdirSync(folder), fingerprint(folder)]).toEqual([
      readdirSync(remote.folder),
      fingerprint(remote.folder),
    ]);
  });

  test.each(["inputs/fleet.parquet", "consumers.parquet", "trajectories.parquet", "summary.csv"])(
    "changes nothing if %s is missing",
    async (key) => {
      const [remote, other] = [await copyOfRun(smallStudy(1)), await copyOfRun([...smallStudy(), "--set=oracle=true"])];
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
