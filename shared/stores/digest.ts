import { createHash } from "node:crypto";

/** Of the parts joined, in hexadecimal: text as UTF-8, and an array as its bytes. */
export function sha256(...parts: (string | Uint8Array | Float64Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}
