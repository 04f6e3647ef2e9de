import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { RunError } from "../shared/model/errors.ts";
import { packageFile } from "../shared/stores/package-files.ts";

/** By the name of its module. Each has an environment of its own, so that a user of one need not install the other. */
const REQUIREMENTS = {
  ministack: packageFile("scripts", "emulator", "requirements.txt"),
  cfnlint: packageFile("scripts", "lint-requirements.txt"),
  pandas: packageFile("test", "support", "pandas-requirements.txt"),
};

function runs(python: string, code: string): boolean {
  return spawnSync(python, ["-c", code]).status === 0;
}

export function hasPython(): boolean {
  return runs("python3", "import ensurepip, sys, venv; assert sys.version_info >= (3, 10)");
}

/** The Python of a virtual environment that holds a pinned tool. The first call creates it, under `.venv/`. */
export function pythonWith(tool: keyof typeof REQUIREMENTS): string {
  const pins = createHash("sha256").update(readFileSync(REQUIREMENTS[tool])).digest("hex").slice(0, 8);
  const folder = packageFile(".venv", `${tool}-${pins}`);
  const pythonIn = (environment: string): string => join(environment, "bin", "python");
  const isReady = (): boolean => runs(pythonIn(folder), `import ${tool}`);
  if (isReady()) return pythonIn(folder);
  if (!hasPython()) throw new RunError(`${tool} needs python3, 3.10 or later, with its venv module. Install it.`);

  console.error(`Installing ${tool} in ${folder}`);
  // Built aside and moved into place, so that neither an interruption nor a second process finds half of one.
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    execFileSync("python3", ["-m", "venv", draft]);
    execFileSync(pythonIn(draft), [
      "-m",
      "pip",
      "install",
      "--quiet",
      "--disable-pip-version-check",
      "-r",
      REQUIREMENTS[tool],
    ]);
    if (!isReady()) {
      rmSync(folder, { recursive: true, force: true });
      renameSync(draft, folder);
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return pythonIn(folder);
}
