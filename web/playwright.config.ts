import { defineConfig } from "@playwright/test";

import { launchOptions } from "./tools/chromium.js";

export default defineConfig({
  testDir: "tests",
  // A page has a thread for each core already.
  workers: 1,
  timeout: 240_000,
  expect: { timeout: 90_000 },
  forbidOnly: true,
  reporter: "list",
  use: { launchOptions, viewport: { width: 1200, height: 800 }, actionTimeout: 90_000 },
});
