import { resolve } from 'node:path';
import { defineConfig } from '@playwright/test';
import { chromiumOptions, findBrowser } from './scripts/browsers.js';
import { writeExamples } from './scripts/doc-examples.js';
import { resultsFile } from './scripts/test-results.js';

if (!process.env.TEST_WORKER_INDEX) writeExamples();

const downloadsPath = resolve(`test-results/downloads-${process.env.TEST_WORKER_INDEX}`);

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
  projects: [
    {
      name: 'chromium',
      use: { launchOptions: { ...chromiumOptions('--use-fake-device-for-media-stream'), downloadsPath } },
    },
    {
      name: 'firefox',
      testMatch: ['e2e/tracker*.spec.js', 'e2e/shrinker*.spec.js'],
      use: {
        browserName: 'firefox',
        // This channel drives an ordinary Firefox, over WebDriver BiDi. From 1.65 on, Playwright sends a command that Firefox 153 lacks.
        channel: 'moz-firefox',
        // No name is looked up, so nothing but 127.0.0.1 is reached.
        launchOptions: {
          executablePath: findBrowser('firefox'),
          downloadsPath,
          firefoxUserPrefs: { 'network.dns.disabled': true },
        },
      },
    },
  ],
});
