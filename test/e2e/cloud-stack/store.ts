import { expect, test } from "vitest";
import { deleteUnder, holdsAny, s3Store } from "../../../shared/stores/s3.ts";

export function storeTests(cloud) {
  test("lists and deletes past a page of 1,000 objects, and lists only those directly in the folder", async () => {
    const store = cloud.store("many/");
    const keys = Array.from({ length: 1005 }, (_, index) => `shards/${String(index).padStart(4, "0")}`);
    for (const key of [...keys, "shards/deeper/one", "shards-not"])
      await fetch(`${cloud.emulator.endpoint}/${cloud.bucket.name}/many/${key}`, { method: "PUT", body: "x" }).then(
        (answer) => answer.text(),
      );
    expect(await store.list("shards/")).toEqual(keys);
    await cloud.remove("many/shards/");
    expect((await cloud.keys()).filter((key) => key.startsWith("many/"))).toEqual(["many/shards-not"]);
  });

  test("deletes every version in a bucket that keeps them", async () => {
    const [Bucket, Key] = ["versioned", "runs/one/fleet"];
    const bucket = { ...cloud.bucket, name: Bucket };
    await cloud.s3.createBucket({ Bucket });
    await cloud.s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: "Enabled" } });
    for (const Body of ["first", "second"]) await cloud.s3.putObject({ Bucket, Key, Body });
    await cloud.s3.deleteObject({ Bucket, Key });
    expect(await holdsAny(bucket, "runs/one/")).toBe(true);
    await deleteUnder(bucket, "runs/one/");
    const { Versions = [], DeleteMarkers = [] } = await cloud.s3.listObjectVersions({ Bucket });
    expect([...Versions, ...DeleteMarkers]).toEqual([]);
  });

  test("frees its connection after an object that is read, missing or too large", async () => {
    await cloud.store("").put("large", new Uint8Array(2 ** 20));
    const limited = s3Store(cloud.bucket, "", { mostBytes: 10, tooLarge: new Error("too large") });
    // The client has 50 connections, so one body left unread each time would hang this.
    for (let time = 0; time < 55; time++) {
      expect((await cloud.store("").get("large")).length).toBe(2 ** 20);
      expect(await limited.get("none")).toBeUndefined();
      await expect(limited.get("large")).rejects.toThrow("too large");
    }
  });
}
