import { messageOf } from "../model/errors.ts";
import { folderStore } from "../stores/folder.ts";
import { whileItHolds } from "./manifest.ts";
import { simulate } from "./simulate.ts";

export interface ThreadJob {
  folder: string;
  id: string;
  shard: number;
}

/** Returns why the shard failed, if it did. Only a crash rejects. */
export default async function simulateInThread({ folder, id, shard }: ThreadJob): Promise<string | undefined> {
  try {
    await simulate(whileItHolds(id, folderStore(folder)), shard);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
