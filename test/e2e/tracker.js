// What the tests of the issue tracker share.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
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

  /** Resolves with the lines of the next file that has been saved whole. Firefox tells Playwright of no download. */
  async takeDownload({ launchOptions: { downloadsPath } }, use) {
    const files = () => readdirSync(downloadsPath).map((name) => join(downloadsPath, name));
    const clear = () => files().forEach((file) => rmSync(file));
    const isSaved = () =>
      files().length === 1 && !/\.(part|crdownload)$/.test(files()[0]) && statSync(files()[0]).size > 0;
    mkdirSync(downloadsPath, { recursive: true });
    clear();
    await use(async () => {
      await expect.poll(isSaved).toBe(true);
      const text = readFileSync(files()[0], 'utf8');
      clear();
      return text.split('\r\n');
    });
  },
});

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const link = (page, name) => page.getByRole('link', { name });
export const rows = (page) => page.getByRole('list', { name: 'Issues' }).getByRole('listitem');
export const heading = (page) => page.getByRole('heading', { level: 2 });
export const pane = (page, id) => page.getByRole('form', { name: `Issue ${id}` });
export const blockWorker = (page) => button(page, 'Block for 3 s').click();

export const accountBar = (page) => page.getByRole('region', { name: 'Account' });

/** With real keys. In Firefox, Playwright's `fill` sets the value in a way that React does not notice. */
export async function typeInto(input, text) {
  await expect(input).toBeEnabled();
  await input.press('ControlOrMeta+a');
  await input.pressSequentially(text);
}

export async function pick(page, text) {
  await expect(button(page, 'Import CSV')).toBeEnabled();
  const file = { name: 'zebras.csv', mimeType: 'text/csv', buffer: Buffer.from(text) };
  await page.locator('[type=file]').setInputFiles(file);
}
