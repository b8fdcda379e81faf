import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Tests start real editors and processes. The limits catch hangs; they do not measure speed.
    testTimeout: 400_000,
    hookTimeout: 400_000,
  },
});
