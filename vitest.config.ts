import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These replace a module, or change the process's environment. */
const ISOLATED = ["test/e2e/cloud-*.test.ts", "test/cloud/*.test.ts", "test/season/faults.test.ts"];

const common = {
  setupFiles: ["test/support/setup.ts"],
  // Generous, so that a busy machine never fails a test: these only catch hangs.
  testTimeout: 300_000,
  hookTimeout: 600_000,
};

export default defineConfig({
  test: {
    globalSetup: ["test/support/build.ts"],
    // One more than there are cores, since many tests wait on a child process.
    maxWorkers: availableParallelism() + 1,
    projects: [
      { test: { ...common, name: "isolated", include: ISOLATED } },
      {
        // The rest share a process's modules and its compiled code, which Node loads itself: Vite's wrappers would
        // slow the numerical code down.
        test: {
          ...common,
          name: "shared",
          include: ["test/**/*.test.ts"],
          exclude: ISOLATED,
          isolate: false,
          execArgv: ["--import", "tsx"],
          experimental: { viteModuleRunner: false, nodeLoader: false },
        },
      },
    ],
  },
});
