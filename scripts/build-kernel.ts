import { execFileSync } from "node:child_process";
import { readFile, rm, writeFile } from "node:fs/promises";

const BINARY = "shared/kernel/binary.generated.wasm";
// Warning 112 is about vectors in exported functions, and is also raised for those that only other modules import.
const FLAGS = "-O3 --noAssert --enable simd --runtime stub --use abort= --disableWarning 112";

/** Compiles the kernel into a module that holds it as text, so that every bundle carries it without a file to find. */
export async function buildKernel(): Promise<void> {
  const compiler = ["--enable-source-maps", "node_modules/assemblyscript/bin/asc.js"];
  execFileSync(process.execPath, [...compiler, "shared/kernel/assembly/index.ts", "-o", BINARY, ...FLAGS.split(" ")], {
    stdio: "inherit",
  });
  const base64 = await readFile(BINARY, "base64");
  await writeFile("shared/kernel/binary.generated.ts", `export const KERNEL_BASE64: string = "${base64}";\n`);
  await rm(BINARY);
}
