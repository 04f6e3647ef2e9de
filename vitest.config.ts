import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build.ts"],
    setupFiles: ["test/support/setup.ts"],
    // The default leaves a core idle, and many tests wait on a child process.
    maxWorkers: "100%",
    // Generous, so that a busy machine never fails a test: these only catch hangs.
    testTimeout: 300_000,
    hookTimeout: 600_000,
  },
});
