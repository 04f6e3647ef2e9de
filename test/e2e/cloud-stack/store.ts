import { ListObjectsV2Command, S3Client } from "@aws-sdk/client-s3";
import { expect, test } from "vitest";
import { deleteUnder, holdsAny, s3Store } from "../../../shared/stores/s3.ts";

export function storeTests(cloud) {
  /** With one connection, and pages of two objects in place of 1,000. */
  function narrowBucket() {
    const client = new S3Client({
      endpoint: cloud.emulator.endpoint,
      requestHandler: { httpAgent: { maxSockets: 1 } },
    });
    client.middlewareStack.add((next) => (args) => next({ ...args, input: { ...args.input, MaxKeys: 2 } }), {
      step: "initialize",
    });
    return { ...cloud.bucket, client };
  }

  test("lists and deletes past a page, and lists only what is directly in the folder", async () => {
    const bucket = narrowBucket();
    const store = s3Store(bucket, "many/");
    const keys = ["a", "b", "c", "e", "f"].map((name) => `shards/${name}`);
    for (const key of [...keys, "shards/deeper/one", "shards-not"]) await store.put(key, "x");
    expect((await bucket.client.send(new ListObjectsV2Command({ Bucket: bucket.name }))).Contents).toHaveLength(2);
    expect(await store.list("shards/")).toEqual(keys);
    await deleteUnder(bucket, "many/shards/");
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
    const bucket = narrowBucket();
    const limited = s3Store(bucket, "", { mostBytes: 10, tooLarge: new Error("too large") });
    // One body left unread would hang this.
    for (let time = 0; time < 2; time++) {
      expect((await s3Store(bucket, "").get("large")).length).toBe(2 ** 20);
      expect(await limited.get("none")).toBeUndefined();
      await expect(limited.get("large")).rejects.toThrow("too large");
    }
  });
}
