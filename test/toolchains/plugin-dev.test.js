// What `krelay/vite` does in development.
import { describe, expect, test } from 'vitest';
import { until } from '../support/waiting.js';
import { visit, VITE_DEV } from './app.js';
import {
  configWith,
  expectAllToWork,
  expectHostsToRun,
  expectText,
  usePluginApp,
  VITE_VERSIONS,
} from './plugin-app.js';

const SYNTAX_ERRORS = [/500 \(Internal Server Error\)/, /\[vite\]/, /worker failed to start/i];

/** Opens the app, and counts its loads in `sessionStorage`. */
async function open(app, expectedErrors, path = '') {
  app.edit(
    'main.js',
    'export const app',
    'sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 1;\nconst app',
  );
  return visit((await app.start(VITE_DEV)) + path, expectedErrors);
}

const loadsOf = (page) => page.evaluate('Number(sessionStorage.loads)');
const setVersion = (app, version) =>
  app.write({ 'only-worker.js': `export const version = 'version ${version}';` });

async function countListeners(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.collectGarbage');
  return (await session.send('Memory.getDOMCounters')).jsEventListeners;
}

/** A host that is starting has listeners of its own, and so has each task that the page has asked for after a slow frame. */
async function countListenersAtRest(page) {
  await page.waitForFunction("Object.values(hosts).every((host) => host.getState().status === 'ready')");
  const counts = [];
  await until(async () => {
    await page.evaluate('new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))');
    counts.push(await countListeners(page));
    return counts.at(-1) === counts.at(-2);
  });
  return counts.at(-1);
}

const locksOf = (page) =>
  page.evaluate('navigator.locks.query().then(({ held, pending }) => held.length + pending.length)');

describe.each(VITE_VERSIONS)('served by Vite %s', (version) => {
  const app = usePluginApp(version);

  test('the first run loads once, and everything works, with a base', async () => {
    app.write(configWith("base: '/shop/'"));
    const page = await open(app, [], 'shop/');
    await expectAllToWork(page);
    expect(await loadsOf(page)).toBe(1);
  });

  test("an edit of a worker's file restarts the workers that import it, and the page stays as it was", async () => {
    const page = await open(app, [], '#/notes/1');
    await expectHostsToRun(page);
    await page.getByLabel('Draft').fill('typed');
    await page.evaluate("note.call.write('kept')");
    const untouched = await page.evaluate('secondModel.call.id()');

    setVersion(app, 1);
    await expectText(page, 'note', 'kept, version 1');
    await expectText(page, 'shared', 'Text of both threads. version 1');
    app.edit('app.worker.js', "'Hello'", "'Welcome'");
    await until(async () => (await page.evaluate('tools.describe().catch(String)')).startsWith('Welcome'));
    await page.evaluate('tools.work()');
    app.edit('lazy-work.js', 'Lazy work', 'Edited work');
    await until(async () => (await page.evaluate('tools.work().catch(String)')).startsWith('Edited'));

    expect(await page.evaluate('[location.hash, document.activeElement.value]')).toEqual([
      '#/notes/1',
      'typed',
    ]);
    expect(await page.evaluate('secondModel.call.id()')).toBe(untouched);
    expect(await loadsOf(page)).toBe(1);
  });

  test('all tabs move to one new SharedWorker, and so does a tab that opens later', async () => {
    const page = await open(app);
    const openTab = async () => {
      const tab = await page.context().newPage();
      await tab.goto(page.url());
      return tab;
    };
    const second = await openTab();
    for (const tab of [page, second]) await expectHostsToRun(tab);
    setVersion(app, 1);
    await expectText(page, 'shared', 'Text of both threads. version 1');
    const tabs = [page, second, await openTab()];
    for (const tab of tabs) await expectText(tab, 'shared', 'Text of both threads. version 1');
    const ids = await Promise.all(tabs.map((tab) => tab.evaluate('sharedModel.call.id()')));
    expect(new Set(ids).size).toBe(1);
  });

  test("after the server has restarted, a tab's SharedWorker outlives the one that another tab still has", async () => {
    const page = await open(app, [/WebSocket|ERR_CONNECTION_REFUSED/]);
    const other = await page.context().newPage();
    await other.goto(page.url());
    for (const tab of [page, other]) await expectHostsToRun(tab);
    setVersion(app, 1);
    for (const tab of [page, other]) await expectText(tab, 'shared', 'Text of both threads. version 1');
    // Vite does not reload a hidden tab.
    await other.evaluate("Object.defineProperty(document, 'visibilityState', { value: 'hidden' }), 0");

    await app.stop();
    await until(() =>
      fetch(page.url()).then(
        () => false,
        () => true,
      ),
    );
    await app.start(VITE_DEV, new URL(page.url()).port);
    await page.waitForFunction(
      "sessionStorage.loads > 1 && window.hosts?.shared.getState().status === 'ready'",
    );
    await other.waitForFunction("hosts.shared.getState().status === 'failed'");
    expect(await page.evaluate('sharedModel.call.id()')).toEqual(expect.any(String));
  });

  test("an edit of a worker that a host's worker starts restarts that host", async () => {
    const start = "new Worker(new URL('./inner.worker.js', import.meta.url), { type: 'module' })";
    const ask = `askInner: () => new Promise((resolve) => (${start}.onmessage = ({ data }) => resolve(data))),`;
    app.write({ 'inner.worker.js': "postMessage('Inner 0');" });
    app.edit('app.worker.js', 'tools: {', `tools: { ${ask}`);
    const page = await open(app);
    await expectHostsToRun(page);
    for (const number of [0, 1]) {
      expect(await page.evaluate('tools.askInner()')).toBe(`Inner ${number}`);
      const restarted = page.waitForEvent('worker', (worker) => worker.url().includes('app.worker'));
      app.write({ 'inner.worker.js': `postMessage('Inner ${number + 1}');` });
      await restarted;
    }
    expect([await page.evaluate('tools.askInner()'), await loadsOf(page)]).toEqual(['Inner 2', 1]);
  });

  test('the first run loads once, with workers in a comment and a text, and a glob beside the real ones', async () => {
    const start = (name) => `new Worker(new URL("${name}", import.meta.url), { type: "module" })`;
    app.write({
      'unused.worker.js': "import 'not-installed';",
      'screens/first.js': "import 'zustand/middleware';",
      'main.js': `${app.read('main.js')}
        // ${start('./gone.worker.js')}, or ${start('./unused.worker.js')}
        window.example = '${start('gone.worker.js')}';
        window.screens = import.meta.glob('./screens/*.js');`,
    });
    const page = await open(app);
    await expectHostsToRun(page);
    const { optimized } = JSON.parse(app.read('node_modules/.vite/deps/_metadata.json'));
    expect(Object.keys(optimized)).toEqual(expect.arrayContaining(['zustand/vanilla', 'zustand/middleware']));
    expect(await loadsOf(page)).toBe(1);
  });

  if (version === '8') {
    test("in Vite's bundled mode, an edit of a worker shows", async () => {
      app.write(configWith("experimental: { bundledDev: true }, worker: { format: 'es' }"));
      const url = await app.start(VITE_DEV);
      // Until the bundle is ready, Vite serves a page of its own.
      await until(async () => (await (await fetch(url)).text()).includes('Draft'));
      const page = await visit(url);
      await expectHostsToRun(page);
      app.edit('second.worker.js', 'Second', 'Edited');
      await expectText(page, 'second', 'Edited: Text of both threads.');
    });
  }

  test('an edit of shared code reaches both threads', async () => {
    const page = await open(app);
    await expectHostsToRun(page);
    app.edit('both.js', 'Text of both threads', 'Edited');
    await expectText(page, 'second', 'Second: Edited.');
    await expectText(page, 'shared', 'Edited. version 0');
    await page.waitForFunction("window.describe?.() === 'Edited.'");
  });

  test.each(['only-worker.js', 'app.worker.js'])(
    "a syntax error in %s shows in Vite's overlay, and the edit that mends it brings the app back",
    async (name) => {
      const page = await open(app, SYNTAX_ERRORS);
      await expectHostsToRun(page);
      await page.evaluate("note.call.write('kept')");
      const good = app.read(name);
      app.write({ [name]: `${good}\nconst = {;` });
      await page.locator('vite-error-overlay').getByText(name).first().waitFor();
      await page.waitForFunction("hosts.app.getState().status === 'failed'");
      app.write({ [name]: good });
      await page.waitForFunction("hosts.app.getState().status === 'ready'");
      await page.locator('vite-error-overlay').waitFor({ state: 'detached' });
      await page.evaluate('note.ready()');
      await expectText(page, 'note', 'kept, version 0');
      expect(await loadsOf(page)).toBe(1);
    },
  );

  test('an app whose worker is broken at the first load starts when that is mended', async () => {
    app.write({ 'only-worker.js': 'const = {;' });
    const page = await open(app, [...SYNTAX_ERRORS, /Outdated Optimize Dep/]);
    await page.locator('vite-error-overlay').waitFor();
    setVersion(app, 0);
    await expectHostsToRun(page);
  });

  test('twenty edits leave one worker for each host, and no listener or lock of the earlier ones', async () => {
    const page = await open(app);
    const edit = async (number) => {
      setVersion(app, number);
      await expectText(page, 'note', `empty, version ${number}`);
      await expectText(page, 'shared', `Text of both threads. version ${number}`);
    };
    const held = async () => ({
      workers: page.workers().length,
      listeners: await countListenersAtRest(page),
      locks: await locksOf(page),
    });
    await expectHostsToRun(page);
    const atFirst = await held();
    expect(atFirst.workers).toBe(2);
    for (let number = 1; number <= 20; number++) await edit(number);
    await expect.poll(held, { timeout: 30_000 }).toEqual(atFirst);
    expect(await loadsOf(page)).toBe(1);
  });

  test('an edit of a worker that has no host reloads the page, as it does without the plugin', async () => {
    const page = await open(app);
    await expectAllToWork(page);
    app.edit('plain.worker.js', 'Plain', 'Edited');
    await page.waitForFunction("sessionStorage.loads === '2' && window.askPlain");
    expect(await page.evaluate('askPlain()')).toBe('Edited: 25');
  });
});
