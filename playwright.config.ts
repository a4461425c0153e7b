import { defineConfig } from '@playwright/test';
import { chromiumOptions } from './scripts/browsers.js';
import { writeExamples } from './scripts/doc-examples.js';
import { resultsFile } from './scripts/test-results.js';

if (!process.env.TEST_WORKER_INDEX) writeExamples();

export default defineConfig({
  testDir: 'test',
  testMatch: ['e2e/*.spec.js', '.examples/*/*.spec.ts'],
  respectGitIgnore: false,
  outputDir: 'test-results/playwright',
  reporter: [['list'], ['json', { outputFile: resultsFile('playwright') }]],
  globalSetup: './test/e2e/serve-demo.js',
  forbidOnly: true,
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 60_000 },
  use: { launchOptions: chromiumOptions('--use-fake-device-for-media-stream') },
});
