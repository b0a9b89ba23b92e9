import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/browser/**", "test/queue/**"],
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
