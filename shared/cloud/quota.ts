import { GetAccountSettingsCommand, LambdaClient } from "@aws-sdk/client-lambda";
import type { Capacity } from "./deployment.ts";

/** How many functions the account may run at once, less what others have reserved. `undefined` if Lambda will not say. */
export async function lambdaQuota(region?: string): Promise<number | undefined> {
  const client = new LambdaClient({ region, requestHandler: { connectionTimeout: 10_000, socketTimeout: 10_000 } });
  try {
    return (await client.send(new GetAccountSettingsCommand())).AccountLimit?.UnreservedConcurrentExecutions;
  } catch {
    // A run does without: it only queues, by retrying.
    return undefined;
  } finally {
    client.destroy();
  }
}

export function withinQuota(capacity: Capacity, quota = Number.POSITIVE_INFINITY): Capacity {
  // To a Map, 0 means no limit.
  return { ...capacity, concurrency: Math.max(1, Math.min(capacity.concurrency, quota)) };
}
