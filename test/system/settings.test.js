import { afterAll, expect, test } from 'vitest';
import { countInTwoTabsAndAWorker } from '../contract/settings-tabs.js';
import { chromium } from '../engines/drivers.js';
import { serveSources } from '../support/serve.js';

const [server, browser] = await Promise.all([serveSources(), chromium()]);
afterAll(() => Promise.all([browser.close(), server.close()]));
const open = () => browser.open(`${server.url}test/support/blank.html`);

test('two tabs and a worker that each add 1 a hundred times make 300', () => countInTwoTabsAndAWorker(open));

test('a write past the real quota is refused by name, and what was stored stays', async () => {
  const { page } = await open();
  const session = await page.createCDPSession();
  // The browser remembers how much room an origin had, so this one has to be new to it.
  const origin = server.url.replace('127.0.0.1', 'localhost').slice(0, -1);
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 500_000 });
  await page.goto(`${origin}/test/support/blank.html`);
  const outcome = await page.evaluate(`import('/src/settings/index.ts').then(async ({ openSettings }) => {
    const settings = await openSettings('quota', { defaults: {}, encrypt: true });
    await settings.set('note', 'small');
    const error = await settings.set('note', 'x'.repeat(5e6)).catch((error) => error);
    return [error?.code, settings.get('note').slice(0, 9)];
  })`);
  expect(outcome).toEqual(['storage-full', 'small']);
});
