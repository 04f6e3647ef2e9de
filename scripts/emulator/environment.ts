import { delimiter, dirname, join } from "node:path";

export const ACCOUNT = "000000000000";
export const REGION = "us-east-1";

/**
 * The whole environment of a process that may talk to `endpoint` and to no real account. Of the user's environment it
 * takes only PATH, so no key, profile, proxy or endpoint of theirs can get in, and `home` stands in for their home.
 */
export function sealedEnvironment(endpoint: string, home: string): Record<string, string> {
  return {
    PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
    HOME: home,
    TMPDIR: home,
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: REGION,
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_CONFIG_FILE: join(home, "no-config"),
    AWS_SHARED_CREDENTIALS_FILE: join(home, "no-credentials"),
    AWS_EC2_METADATA_DISABLED: "true",
    CDK_HOME: join(home, "cdk"),
    CDK_DISABLE_CLI_TELEMETRY: "true",
    CDK_DISABLE_VERSION_CHECK: "true",
  };
}
