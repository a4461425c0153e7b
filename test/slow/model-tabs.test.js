import { afterAll, expect, test } from 'vitest';
import { startBehindRedirect } from '../contract/redirected-worker.js';
import { chromium } from '../engines/drivers.js';
import { openForeignFrame } from '../support/foreign-frame.js';
import { serveSources } from '../support/serve.js';
import { until } from '../support/waiting.js';

const [server, browser] = await Promise.all([serveSources(), chromium()]);
afterAll(() => Promise.all([browser.close(), server.close()]));
const blank = `${server.url}test/support/blank.html`;

async function openTab(kind, scope) {
  const tab = await browser.open(blank);
  await tab.evaluate(`import('/test/support/model-rig.js').then(({ createModelRig }) => {
    window.rig = createModelRig('${kind}', 'plain', '${scope}');
    return rig.lab.call.echo();
  })`);
  return { ...tab, run: (action, args = '') => tab.evaluate(`rig.run(${action}, ${args})`) };
}

test.each(['Worker', 'MessagePort', 'SharedWorker'])(
  'a page with an idle host of a %s enters the back/forward cache, and works when it is back',
  async (kind) => {
    const { page, evaluate, run, close } = await openTab(kind, `cached-${kind}`);
    await page.goto(`${blank}?away`);
    await page.goBack();
    expect(await evaluate('typeof rig')).toBe('object');
    await evaluate("void rig.handle({ name: 'toast' })");
    await run(({ store, toast }) => void [store.set({ count: 3 }), toast.show('back')]);
    await until(() => evaluate('rig.log.length'));
    expect(await evaluate('[rig.lab.getState().count, rig.log, rig.errors]')).toEqual([3, ['back'], []]);
    await close();
  },
);

/** Two tabs of one SharedWorker. While the second, which shows a note, is in the cache, the first runs `action`. */
async function returnAfter(scope, action) {
  const [stays, goes] = [await openTab('SharedWorker', scope), await openTab('SharedWorker', scope)];
  await goes.evaluate("window.note = rig.noteOf(1); note.subscribe(() => {}); note.call.write('private')");
  await goes.page.goto(`${blank}?away`);
  await until(() => stays.run(({ notes }) => notes.opened[0].signal.aborted));
  await stays.evaluate(`rig.run(${action}).catch(() => {})`);
  await goes.page.goBack();
  return { ...goes, close: () => Promise.all([stays.close(), goes.close()]) };
}

test('a tab that was in the back/forward cache during a reload gives no seed when it returns', async () => {
  const { evaluate, run, close } = await returnAfter('reloaded', ({ models }) => models.note.reload());
  expect(await run(({ notes }) => notes.opened.map(({ seed }) => !!seed))).toEqual([false, false]);
  expect(await evaluate('note.ready().then(() => note.getState().text)')).toBe('');
  await close();
});

test('a tab whose SharedWorker closed itself meanwhile fails its call, and seeds the next worker', async () => {
  const { evaluate, close } = await returnAfter(
    'closed-meanwhile',
    () => (self.close(), new Promise(() => {})),
  );
  expect(await evaluate('rig.lab.call.echo().catch(({ code }) => code)')).toBe('worker-failed');
  expect(await evaluate('rig.host.getState().status')).toBe('failed');
  expect(await evaluate('rig.host.start(), note.ready().then(() => note.getState().text)')).toBe('private');
  await close();
});

test.each([
  ['closes', (tab) => tab.close()],
  [
    'dies unheard',
    (tab) => tab.evaluate('MessagePort.prototype.close.call(rig.endpoint.port)').then(tab.close),
  ],
])("when a tab %s, its calls' signals abort and the worker keeps nothing for it", async (name, end) => {
  const scope = name.replace(' ', '-');
  const [stays, goes] = [await openTab('SharedWorker', scope), await openTab('SharedWorker', scope)];
  await goes.evaluate(
    'void rig.run(({ notes }, signal) => new Promise(() => (notes.signal = signal)), new AbortController().signal)',
  );
  const look = () =>
    stays.run(async ({ notes, store }) => {
      const { held, pending } = await navigator.locks.query();
      return [notes.signal?.aborted, store.listeners.size, held.length, pending.length];
    });
  await expect.poll(look, { timeout: 20_000 }).toEqual([false, 2, 3, 4]);
  await end(goes);
  await expect.poll(look, { timeout: 20_000 }).toEqual([true, 1, 2, 2]);
  await stays.close();
});

test.each(['visibilitychange', 'pagehide'])(
  "a call in %s, as a SharedWorker's tab navigates away, runs",
  async (type) => {
    const [stays, goes] = [await openTab('SharedWorker', type), await openTab('SharedWorker', type)];
    await goes.evaluate(
      `addEventListener('${type}', () => rig.run(({ notes }) => (notes.saved = true)).catch(() => {}))`,
    );
    await goes.page.goto(`${blank}?away`);
    await expect.poll(() => stays.run(({ notes }) => notes.saved), { timeout: 20_000 }).toBe(true);
    await Promise.all([stays.close(), goes.close()]);
  },
);

test("a host in a frame of another origin, which cannot see its worker's lock, keeps working", async () => {
  const { page, close } = await browser.open(blank);
  const frame = await openForeignFrame(
    page,
    `import('/test/support/model-rig.js').then(({ createModelRig }) => {
      window.rig = createModelRig('MessagePort', 'plain', 'framed');
      return rig.start();
    })`,
  );
  await frame.evaluate(`import('/test/support/model-rig.js').then(({ createModelRig }) => {
    window.rig = createModelRig('MessagePort', 'plain', 'framed', () => port);
    return rig.lab.call.echo();
  })`);
  // By the time that this is granted, the host has looked for the lock.
  await frame.evaluate("navigator.locks.request('later', () => {})");
  // The call outlasts the host's wait for a dead worker's last messages.
  const slowCall = "rig.run(() => new Promise((resolve) => setTimeout(resolve, 1000, 'answered')))";
  expect(await frame.evaluate(slowCall)).toBe('answered');
  await close();
});

test('a worker behind a redirect runs its module once', async () =>
  startBehindRedirect(await browser.open(blank)));
