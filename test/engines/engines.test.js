import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { startBehindRedirect } from '../contract/redirected-worker.js';
import {
  countInTwoTabsAndAWorker,
  leaveAfterDeleting,
  leaveWhileWriting,
  makeRoomAtFullQuota,
  signOutAndReload,
} from '../contract/settings-tabs.js';
import { serveSources } from '../support/serve.js';
import { firefox, webkit } from './drivers.js';

const server = await serveSources();
const blank = `${server.url}test/support/blank.html`;
afterAll(() => server.close());

for (const [engine, launch] of Object.entries({ firefox, webkit })) {
  describe(engine, async () => {
    const browser = await launch();
    afterAll(() => browser.close());
    let current = { tab: await browser.open(blank) };

    /** A tab of WebKit gets slower with each port that it has had. So each suite has a tab of its own. */
    async function tabFor(name) {
      const [suite] = name.split(':');
      if (suite === current.suite) return current.tab;
      await current.tab.close();
      current = { suite, tab: await browser.open(blank) };
      await current.tab.evaluate(
        "void ((window.uncaught = []), addEventListener('error', ({ message }) => uncaught.push(message)))",
      );
      return current.tab;
    }

    const cases = "import('/test/contract/suites.js').then(({ engineCases }) => engineCases)";
    for (const name of await current.tab.evaluate(`${cases}.then(Object.keys)`)) {
      test(name, async () => {
        const tab = await tabFor(name);
        const run = `${cases}.then((cases) => cases[${JSON.stringify(name)}]())`;
        expect(
          await tab.evaluate(
            `${run}.then(() => uncaught.splice(0).join() || 'passed', (error) => error + '\\n' + error?.stack)`,
          ),
        ).toBe('passed');
      });
    }

    test('a worker behind a redirect runs its module once', async () =>
      startBehindRedirect(await browser.open(blank)));

    test('two tabs and a worker that each add 1 a hundred times make 300', () =>
      countInTwoTabsAndAWorker(() => browser.open(blank)));

    test('a set survives the navigation or reload that follows it', () =>
      leaveWhileWriting(() => browser.open(blank)));

    test('a set in pagehide survives after deleteSettings too', () =>
      leaveAfterDeleting(() => browser.open(blank)));

    test('a removal survives the reload that follows it', () => signOutAndReload(() => browser.open(blank)));
  });
}

test('in Firefox, a write past the real quota is refused by name, and what was stored stays', async () => {
  const browser = await firefox({ 'dom.quotaManager.temporaryStorage.fixedLimit': 2048 });
  onTestFinished(() => browser.close());
  const tab = await browser.open(blank);
  const outcome = await tab.evaluate(`import('/src/settings/index.ts').then(async ({ openSettings }) => {
    const settings = await openSettings('quota', { defaults: {} });
    const noise = Array.from({ length: 1e6 }, () => Math.random().toString(36)).join();
    await settings.set('note', 'small');
    const writes = [settings.set('note', noise), settings.update((draft) => void (draft.other = noise))];
    const codes = await Promise.all(writes.map((write) => write.catch(({ code }) => code)));
    return [...codes, (await openSettings('quota', { defaults: {} })).get('note').slice(0, 9)];
  })`);
  expect(outcome).toEqual(['storage-full', 'storage-full', 'small']);
});

test('in Firefox, remove and clear work at a full quota, and make room', async () => {
  const browser = await firefox({ 'dom.quotaManager.temporaryStorage.fixedLimit': 4096 });
  onTestFinished(() => browser.close());
  await makeRoomAtFullQuota(await browser.open(blank));
});
