import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Vitest would leave one core idle, and much of a test is waiting for another process.
    maxWorkers: availableParallelism() + 1,
    tags: [{ name: "long", description: "Soaks and installs, which `npm run test:long` runs" }],
    // Tests start real editors and processes. The limits catch hangs; they do not measure speed.
    testTimeout: 400_000,
    hookTimeout: 400_000,
  },
});
