import { addAbortSignal, type Readable } from "node:stream";
import {
  DeleteObjectsCommand,
  GetObjectCommand,
  ListObjectVersionsCommand,
  type ObjectIdentifier,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import pRetry from "p-retry";
import { messageOf, RunError } from "../model/errors.ts";
import type { Store } from "./store.ts";

/** So that a link to a result opens in a browser or a spreadsheet. */
const CONTENT_TYPES: Record<string, string | undefined> = {
  csv: "text/csv; charset=utf-8",
  html: "text/html; charset=utf-8",
  json: "application/json",
};

/** By default the SDK waits for ever on a connection that has gone silent. */
const SILENCE_MILLISECONDS = 120_000;
const BODY_RETRIES = { retries: 4, minTimeout: 100, randomize: true };

export interface Bucket {
  client: S3Client;
  name: string;
}

export function openBucket(name: string, region?: string): Bucket {
  const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3 } = process.env;
  const client = new S3Client({
    region,
    // A bucket of inputs may be in another region than the stack.
    followRegionRedirects: true,
    // An emulator's host has no subdomain for each bucket.
    forcePathStyle: Boolean(AWS_ENDPOINT_URL || AWS_ENDPOINT_URL_S3),
    requestHandler: { connectionTimeout: 30_000, socketTimeout: SILENCE_MILLISECONDS },
  });
  return { client, name };
}

async function attempt<Result>(what: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw new RunError(`Cannot ${what}: ${messageOf(cause)}`, { cause });
  }
}

/** The SDK's retries and its timeout end with the headers. */
class BrokenBody extends Error {}

async function readBody(body: Readable): Promise<Uint8Array> {
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(), SILENCE_MILLISECONDS);
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of addAbortSignal(silence.signal, body)) {
      chunks.push(chunk);
      timer.refresh();
    }
  } catch (cause) {
    throw new BrokenBody(`the transfer broke off (${messageOf(cause)})`, { cause });
  } finally {
    clearTimeout(timer);
  }
  return Buffer.concat(chunks);
}

async function getObject({ client, name }: Bucket, key: string, mostBytes: number): Promise<Uint8Array | "too large"> {
  const { Body, ContentLength = 0 } = await client.send(new GetObjectCommand({ Bucket: name, Key: key }));
  if (ContentLength <= mostBytes) return readBody(Body as Readable);
  // A body that is neither read nor cancelled holds one of the client's 50 sockets for good.
  await Body?.transformToWebStream().cancel();
  return "too large";
}

/** What is directly under a prefix: whole keys, and folders' prefixes. */
export function listing({ client, name }: Bucket, prefix: string): Promise<{ keys: string[]; folders: string[] }> {
  return attempt(`list s3://${name}/${prefix}`, async () => {
    const [keys, folders]: string[][] = [[], []];
    for await (const page of paginateListObjectsV2({ client }, { Bucket: name, Prefix: prefix, Delimiter: "/" })) {
      keys.push(...(page.Contents ?? []).map(({ Key }) => Key as string));
      folders.push(...(page.CommonPrefixes ?? []).map(({ Prefix }) => Prefix as string));
    }
    // The console makes a folder by writing an empty object of that name.
    return { keys: keys.filter((key) => key !== prefix), folders };
  });
}

/** Up to 1,000. An object that was deleted or has expired lives on as a version, if the bucket keeps those. */
async function someVersions({ client, name }: Bucket, prefix: string): Promise<ObjectIdentifier[]> {
  const page = await client.send(new ListObjectVersionsCommand({ Bucket: name, Prefix: prefix }));
  return [...(page.Versions ?? []), ...(page.DeleteMarkers ?? [])].map(({ Key, VersionId }) => ({ Key, VersionId }));
}

export function holdsAny(bucket: Bucket, prefix: string): Promise<boolean> {
  return attempt(`list s3://${bucket.name}/${prefix}`, async () => (await someVersions(bucket, prefix)).length > 0);
}

/** Deletes every version of every object whose key starts with `prefix`. */
export function deleteUnder(bucket: Bucket, prefix: string): Promise<void> {
  return attempt(`delete s3://${bucket.name}/${prefix}`, async () => {
    for (;;) {
      const Objects = await someVersions(bucket, prefix);
      if (Objects.length === 0) return;
      const request = new DeleteObjectsCommand({ Bucket: bucket.name, Delete: { Objects, Quiet: true } });
      const { Errors: [refusal] = [] } = await bucket.client.send(request);
      if (refusal) throw Object.assign(new Error(`${refusal.Key}: ${refusal.Message}`), { name: refusal.Code });
    }
  });
}

/** The objects under `prefix`, which is empty or ends in `/`. Reading one above `mostBytes` throws `tooLarge`. */
export function s3Store(bucket: Bucket, prefix: string, limit?: { mostBytes: number; tooLarge: Error }): Store {
  const location = `s3://${bucket.name}/${prefix}`;
  return {
    location,
    async get(key: string): Promise<Uint8Array | undefined> {
      const found = await attempt(`read ${location}${key}`, () =>
        pRetry(() => getObject(bucket, prefix + key, limit?.mostBytes ?? Number.POSITIVE_INFINITY), {
          ...BODY_RETRIES,
          shouldRetry: ({ error }) => error instanceof BrokenBody,
        }).catch((error) => (error.name === "NoSuchKey" ? undefined : Promise.reject(error))),
      );
      if (found === "too large") throw limit?.tooLarge;
      return found;
    },
    async put(key: string, content: Uint8Array | string): Promise<void> {
      const ContentType = CONTENT_TYPES[key.slice(key.lastIndexOf(".") + 1)];
      const put = new PutObjectCommand({ Bucket: bucket.name, Key: prefix + key, Body: content, ContentType });
      await attempt(`write ${location}${key}`, () => bucket.client.send(put));
    },
    list: async (folder: string): Promise<string[]> =>
      (await listing(bucket, prefix + folder)).keys.map((key) => key.slice(prefix.length)),
  };
}
