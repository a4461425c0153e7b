import { afterAll, describe, expect, test } from 'vitest';
import { examplesOf } from '../../scripts/doc-examples.js';
import {
  countInTwoTabsAndAWorker,
  leaveAfterDeleting,
  leaveWhileWriting,
  signOutAndReload,
  withSettings,
} from '../contract/settings-tabs.js';
import { chromium } from '../engines/drivers.js';
import { serveSources } from '../support/serve.js';
import { until } from '../support/waiting.js';

const [server, browser] = await Promise.all([serveSources(), chromium()]);
afterAll(() => Promise.all([browser.close(), server.close()]));
const open = () => browser.open(`${server.url}test/support/blank.html`);

// The browser tests have a profile in memory. This one is on disk, as a user's is, where large values are files.
describe('on disk', async () => {
  const tab = await open();
  const cases = "import('/test/contract/settings-suite.js').then(({ settingsSuite }) => settingsSuite)";
  const names = await tab.evaluate(`${cases}.then(Object.keys)`);
  test.each(names.filter((name) => name.startsWith('settings stored')))('%s', async (name) => {
    const run = `${cases}.then((cases) => cases[${JSON.stringify(name)}]())`;
    expect(await tab.evaluate(`${run}.then(() => 'passed', String)`)).toBe('passed');
  });
});

test('two tabs and a worker that each add 1 a hundred times make 300', () => countInTwoTabsAndAWorker(open));

test('a removal survives the reload that follows it', () => signOutAndReload(open));

test('a set survives the navigation or reload that follows it', () => leaveWhileWriting(open));

test('a set in pagehide survives after deleteSettings too', () => leaveAfterDeleting(open));

test('when the user clears site data, reads give the defaults and subscribers hear', async () => {
  const tab = await open();
  await withSettings(
    tab,
    `
    const settings = await openSettings('cleared', { defaults: { token: null } });
    await settings.set('token', 'secret');
    settings.subscribe('token', (token) => (window.heard = [token, settings.get('token')]));`,
  );
  const session = await tab.page.createCDPSession();
  await session.send('Storage.clearDataForOrigin', {
    origin: server.url.slice(0, -1),
    storageTypes: 'indexeddb',
  });
  expect(await until(() => tab.evaluate('window.heard'))).toEqual([null, null]);
});

test('over plain HTTP a store works and migrates, unless it encrypts', async () => {
  const tab = await browser.open(
    `${server.url.replace('127.0.0.1', 'insecure.test')}test/support/blank.html`,
  );
  const outcome = await withSettings(
    tab,
    `
    const first = await openSettings('plain', { defaults: { n: 1 }, onError() {} });
    await first.update((draft) => void draft.n++);
    const second = await openSettings('plain', { defaults: {}, version: 2, migrate: ({ n }) => ({ m: n }) });
    const refusal = await openSettings('other', { defaults: {}, encrypt: true }).catch(({ message }) => message);
    return [isSecureContext, second.get('m'), refusal];`,
  );
  expect(outcome).toEqual([false, 2, expect.stringMatching(/Web Crypto.*HTTPS/)]);
});

test('an IndexedDB that never answers is given up on, and a later open is not held up by it', async () => {
  const outcome = await withSettings(
    await open(),
    `
    const [schedule, waits] = [setTimeout, []];
    window.setTimeout = (action, ms) => (waits.push(ms), schedule(action));
    indexedDB.open = () => ({});
    const { code } = await openSettings('silent', { defaults: {} }).catch((error) => error);
    delete indexedDB.open;
    window.setTimeout = schedule;
    return [code, waits, (await openSettings('silent', { defaults: { a: 1 } })).get('a')];`,
  );
  expect(outcome).toEqual(['storage-unavailable', [2000, 2000, 2000, 2000], 1]);
});

test("the docs' inline script has the theme before anything else runs", async () => {
  const tab = await open();
  await tab.evaluate(
    "import('/test/.examples/settings/settings.ts').then(({ settings }) => settings.set('theme', 'dark'))",
  );
  await tab.page.reload();
  await tab.evaluate(examplesOf('docs/settings.md')['theme.js']);
  expect(await tab.evaluate('document.documentElement.dataset.theme')).toBe('dark');
});
