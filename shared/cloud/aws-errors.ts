import { codeOf, InputError, messageOf, RunError } from "../model/errors.ts";

const NO_ANSWER =
  /^(ECONNREFUSED|ECONNRESET|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|EPIPE|TimeoutError)$/;
const BAD_CREDENTIALS =
  /^(ExpiredToken|InvalidClientTokenId|UnrecognizedClient|InvalidAccessKeyId|SignatureDoesNotMatch|InvalidSignature)/;

function explanation(error: Error, message: string): string | undefined {
  const endpoint = process.env.AWS_ENDPOINT_URL;
  const kind = codeOf(error) ?? error.name;
  if (message === "Region is missing") {
    return 'No AWS region is set. Set AWS_REGION, or choose one with "aws configure".';
  }
  if (message.startsWith("Could not load credentials from any providers")) {
    return 'No AWS credentials were found. Run "aws configure" or "aws sso login", or set AWS_PROFILE.';
  }
  if (/^(Credentials|Token)ProviderError$/.test(kind)) return `Cannot load your AWS credentials: ${message}`;
  if (BAD_CREDENTIALS.test(kind)) return `AWS rejected your credentials (${kind}). Renew them, or check AWS_PROFILE.`;
  if (NO_ANSWER.test(kind)) {
    return endpoint
      ? `Cannot reach ${endpoint} (${kind}). Start the emulator, or unset AWS_ENDPOINT_URL to use AWS.`
      : `Cannot reach AWS (${kind}). Check your connection and AWS_REGION.`;
  }
  if (endpoint && !/^https?:\/\/./.test(endpoint)) {
    return `AWS_ENDPOINT_URL is "${endpoint}". It must be an address such as http://127.0.0.1:4566.`;
  }
  if (/^\s*Deserialization error/m.test(error.message)) {
    return `${endpoint ?? "The endpoint"} did not answer as AWS does. Check AWS_ENDPOINT_URL and any proxy.`;
  }
  return undefined;
}

/** An error of the AWS SDK as one line that says what to do. Others pass unchanged. */
export function explainAwsError(error: unknown): unknown {
  const cause = error instanceof RunError ? error.cause : error;
  if (!(cause instanceof Error) || cause instanceof InputError) return error;
  const firstLine = (problem: unknown): string => messageOf(problem).split("\n")[0];
  const rights = cause.name.startsWith("AccessDenied")
    ? " (docs/cloud.md lists the rights that the command needs)"
    : "";
  return new RunError(explanation(cause, firstLine(cause)) ?? firstLine(error) + rights, { cause: error });
}
