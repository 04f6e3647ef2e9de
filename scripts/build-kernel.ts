import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(import.meta.dirname, "..");
const SOURCE = "shared/kernel/assembly";
const BINARY = "shared/kernel/binary.generated.wasm";
const MODULE = "shared/kernel/binary.generated.ts";
const COMPILER = "node_modules/assemblyscript";
// Warning 112 is about vectors in exported functions, and is also raised for those that only other modules import.
const FLAGS = "-O3 --noAssert --enable simd --runtime stub --use abort= --disableWarning 112";

/** Of all that the binary depends on. */
function fingerprint(): string {
  const hash = createHash("sha256").update(FLAGS);
  const sources = readdirSync(join(ROOT, SOURCE)).sort();
  for (const file of [join(COMPILER, "package.json"), ...sources.map((name) => join(SOURCE, name))]) {
    hash.update(readFileSync(join(ROOT, file)));
  }
  return hash.digest("hex");
}

function startsWith(file: string, text: string): boolean {
  try {
    return readFileSync(file, "utf8").startsWith(text);
  } catch {
    return false;
  }
}

/**
 * Compiles the kernel, unless it is up to date, into a module that holds it as text, so that every bundle carries it
 * without a file to find.
 */
export function buildKernel(): void {
  const stamp = `// Compiled from ${fingerprint()}\n`;
  if (startsWith(join(ROOT, MODULE), stamp)) return;
  const compile = ["--enable-source-maps", join(COMPILER, "bin/asc.js"), join(SOURCE, "index.ts"), "-o", BINARY];
  execFileSync(process.execPath, [...compile, ...FLAGS.split(" ")], { cwd: ROOT, stdio: "inherit" });
  const base64 = readFileSync(join(ROOT, BINARY), "base64");
  writeFileSync(join(ROOT, MODULE), `${stamp}export const KERNEL_BASE64: string = "${base64}";\n`);
  rmSync(join(ROOT, BINARY));
}
