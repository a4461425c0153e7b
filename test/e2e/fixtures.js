// The fixtures of both demos' tests.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test as base } from '@playwright/test';

/** An uncaught error fails a test, unless the test takes it out of `errors`. */
export const test = base.extend({
  errors: [
    async ({ page, browserName }, use) => {
      const errors = [];
      // Firefox also logs a rejection that the page's `unhandledrejection` listener has dealt with.
      const isHandled = ({ message }) =>
        browserName === 'firefox' && /was closed\. Call start\(\)|was reset/.test(message);
      page.on('pageerror', (error) => isHandled(error) || errors.push(error));
      await use(errors);
      expect(errors).toEqual([]);
    },
    { auto: true },
  ],

  /** Resolves with the name and the bytes of the next file that has been saved whole. */
  async takeDownload({ page, browserName, launchOptions: { downloadsPath } }, use) {
    // Chromium saves a file under a random name. Firefox keeps the name, and tells Playwright of no download.
    let suggestedName;
    page.on('download', (download) => (suggestedName = download.suggestedFilename()));
    const files = () => readdirSync(downloadsPath).map((name) => join(downloadsPath, name));
    const clear = () => files().forEach((file) => rmSync(file));
    const isSaved = () =>
      (browserName === 'firefox' || !!suggestedName) &&
      files().length === 1 &&
      !/\.(part|crdownload)$/.test(files()[0]) &&
      statSync(files()[0]).size > 0;
    mkdirSync(downloadsPath, { recursive: true });
    clear();
    await use(async () => {
      await expect.poll(isSaved).toBe(true);
      const file = {
        name: browserName === 'firefox' ? basename(files()[0]) : suggestedName,
        bytes: readFileSync(files()[0]),
      };
      clear();
      suggestedName = undefined;
      return file;
    });
  },
});

/** From the next load on, the file of the first worker is missing. Later workers start. */
export const failFirstWorker = (page) =>
  page.addInitScript(() => {
    if (location.protocol === 'about:' || sessionStorage.hasFailed) return;
    window.Worker = class extends Worker {
      constructor(url, options) {
        super(sessionStorage.hasFailed ? url : '/assets/missing.js', options);
        sessionStorage.hasFailed = true;
      }
    };
  });
