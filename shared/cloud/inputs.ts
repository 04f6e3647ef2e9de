import { InputError } from "../model/errors.ts";
import { type Bucket, s3Store } from "../stores/s3.ts";
import type { InputFile } from "../tables/input-file.ts";

/** The bucket and key of an `s3://` address. It is not parsed as a URL: a key may hold spaces, "#", "?" and "%". */
export function partsOf(address: string): { bucket: string; key: string } | undefined {
  const [, bucket, key] = address.match(/^s3:\/\/([\w.-]+)\/(.*[^/])$/s) ?? [];
  return key ? { bucket, key } : undefined;
}

/** Reads a study's input from S3, unless it is larger than the reader can hold. */
export async function readObject(
  bucket: Bucket,
  key: string,
  mostMegabytes: number,
  remedy: string,
): Promise<InputFile> {
  const name = `s3://${bucket.name}/${key}`;
  const tooLarge = new InputError(`${name}: larger than ${mostMegabytes} MB. ${remedy}`);
  const store = s3Store(bucket, "", { mostBytes: mostMegabytes * 2 ** 20, tooLarge });
  const bytes = await store.get(key).catch((error) => {
    if (error.cause?.name === "NoSuchBucket") throw new InputError(`${name}: no such bucket. Check its name.`);
    throw error;
  });
  if (!bytes) throw new InputError(`${name}: no such object. Upload it, or check the key.`);
  return { name, bytes };
}
