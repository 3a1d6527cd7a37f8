import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'extension/e2e',
  testMatch: '**/*.spec.ts',
  globalSetup: './extension/e2e/harness/global-setup.ts',
  // One browser serves every test. Each DevTools window keeps a core busy while it starts.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
