import { GetObjectCommand, PutObjectCommand, paginateListObjectsV2, S3Client } from "@aws-sdk/client-s3";
import { messageOf, RunError } from "../model/errors.ts";
import type { Store } from "./store.ts";

/** So that a link to a result opens in a browser or a spreadsheet. */
const CONTENT_TYPES: Record<string, string | undefined> = {
  csv: "text/csv; charset=utf-8",
  html: "text/html; charset=utf-8",
  json: "application/json",
};

export interface Bucket {
  client: S3Client;
  name: string;
}

export function openBucket(name: string, region?: string): Bucket {
  const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3 } = process.env;
  const client = new S3Client({
    region,
    // An emulator's host has no subdomain for each bucket.
    forcePathStyle: Boolean(AWS_ENDPOINT_URL || AWS_ENDPOINT_URL_S3),
    // By default the SDK waits for ever on a connection that has gone silent.
    requestHandler: { connectionTimeout: 30_000, socketTimeout: 120_000 },
  });
  return { client, name };
}

/** The objects under `prefix`, which is empty or ends in `/`. Reading one above `mostBytes` throws `tooLarge`. */
export function s3Store(
  { client, name }: Bucket,
  prefix: string,
  limit?: { mostBytes: number; tooLarge: Error },
): Store {
  const location = `s3://${name}/${prefix}`;
  const failure = (verb: string, key: string, cause: unknown): RunError =>
    new RunError(`Cannot ${verb} ${location}${key}: ${messageOf(cause)}`, { cause });

  return {
    location,
    async get(key: string): Promise<Uint8Array | undefined> {
      try {
        const { Body, ContentLength = 0 } = await client.send(
          new GetObjectCommand({ Bucket: name, Key: prefix + key }),
        );
        // A body that is neither read nor cancelled holds one of the client's 50 sockets for good.
        if (!limit || ContentLength <= limit.mostBytes) return await Body?.transformToByteArray();
        await Body?.transformToWebStream().cancel();
      } catch (error) {
        if ((error as Error).name === "NoSuchKey") return undefined;
        throw failure("read", key, error);
      }
      throw limit.tooLarge;
    },
    async put(key: string, content: Uint8Array | string): Promise<void> {
      const ContentType = CONTENT_TYPES[key.slice(key.lastIndexOf(".") + 1)];
      try {
        await client.send(new PutObjectCommand({ Bucket: name, Key: prefix + key, Body: content, ContentType }));
      } catch (error) {
        throw failure("write", key, error);
      }
    },
    async list(folder: string): Promise<string[]> {
      const keys: string[] = [];
      try {
        const pages = paginateListObjectsV2({ client }, { Bucket: name, Prefix: prefix + folder, Delimiter: "/" });
        for await (const { Contents = [] } of pages)
          keys.push(...Contents.map(({ Key = "" }) => Key.slice(prefix.length)));
      } catch (error) {
        throw failure("list", folder, error);
      }
      // The console makes a folder by writing an empty object of that name.
      return keys.filter((key) => key !== folder);
    },
  };
}
