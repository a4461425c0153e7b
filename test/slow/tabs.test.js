// Puppeteer, because Playwright makes every tab look visible and focused.
import puppeteer from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { chromiumOptions } from '../../scripts/browsers.js';
import { openForeignFrame } from '../support/foreign-frame.js';
import { serveSources } from '../support/serve.js';
import { range, until } from '../support/waiting.js';

let server, browser, scope, pages;
beforeAll(async () => {
  server = await serveSources();
  const throttling = ['--disable-background-timer-throttling', '--disable-renderer-backgrounding'];
  browser = await puppeteer.launch({ ...chromiumOptions(), ignoreDefaultArgs: throttling });
});
afterAll(() => Promise.all([browser.close(), server.close()]));
beforeEach(({ task }) => void ([scope, pages] = [task.id, []]));
afterEach(() => Promise.all(pages.filter((page) => !page.isClosed()).map((page) => page.close())));

const blank = () => `${server.url}test/support/blank.html`;

async function openTab(kind = 'SharedWorker') {
  const page = await browser.newPage();
  pages.push(page);
  const tab = {
    page,
    /** Runs `action` in the worker, through this tab's port. */
    worker: (action) => page.evaluate(`tab.worker(${action})`),
    log: () => page.evaluate('tab.log'),
    async join() {
      await page.evaluate(
        `import('/test/support/tab.js').then(({ join }) => { window.tab = join('${scope}', '${kind}') })`,
      );
      await tab.worker(({ relay }) => relay.flush());
      const watchedTabs = () =>
        page.evaluate('navigator.locks.query().then(({ pending }) => pending.length)');
      if (kind !== 'Worker') await until(async () => (await watchedTabs()) === pages.length);
    },
  };
  await page.goto(blank());
  await tab.join();
  return tab;
}

const show = (tab, text, options = {}) =>
  tab.worker(
    `({ relay, Toast }) => (relay.proxy(Toast, ${JSON.stringify(options)}).show('${text}'), relay.flush())`,
  );

/** Leaves a command with an `onDrop` and a callback waiting in the tab that was focused last. */
const leaveWaiting = (tab) =>
  tab.worker(({ relay, Nav, drops }) => {
    relay.proxy(Nav, { onDrop: (reason) => drops.push(reason) }).show(() => {});
    return relay.flush();
  });
const firstDrops = (tab) => tab.worker(({ drops, until }) => until(() => drops.length && drops));

test('a hidden tab gets a steady stream with no frames, and holds what asks to be held', async () => {
  const tab = await openTab('Worker');
  await tab.page.evaluate('tab.handle(tab.Held)');
  pages.push(await browser.newPage());
  await until(() => tab.page.evaluate('document.hidden'));
  await tab.page.evaluate('requestAnimationFrame(() => (window.hadFrame = true))');
  const mostWaiting = await tab.worker(async ({ relay, Toast, Held }) => {
    relay.proxy(Held).show('held');
    let most = 0;
    for (let n = 0; n < 60_000; n++) {
      relay.proxy(Toast).show(n);
      if (n % 1000 === 999)
        most = Math.max(most, await relay.flush().then(() => relay.getPendingCount(Toast)));
    }
    return most;
  });
  expect([mostWaiting, await tab.page.evaluate('window.hadFrame')]).toEqual([0, undefined]);
  expect(await tab.log()).toEqual(range(60_000));
  await tab.page.bringToFront();
  await until(() => tab.page.evaluate('tab.log.at(-1) === "held"'));
});

test('after a million coalesced commands and a million plain ones, memory is flat on both threads', async () => {
  const tab = await openTab('Worker');
  await tab.page.evaluate('void tab.handle(tab.Nav, { show() {} }), tab.stopListening()');
  const sessions = [await tab.page.createCDPSession(), tab.page.workers()[0].client];
  const heapOf = async (session) => {
    await session.send('HeapProfiler.collectGarbage');
    return (await session.send('Runtime.getHeapUsage')).usedSize;
  };
  const before = await Promise.all(sessions.map(heapOf));
  await tab.worker(async ({ relay, Nav }) => {
    for (const options of [{ coalesce: true }, {}]) {
      for (let n = 0, nav = relay.proxy(Nav, options); n < 1_000_000; n++) nav.show(n);
      await relay.flush();
    }
  });
  const growth = (await Promise.all(sessions.map(heapOf))).map((size, index) => size - before[index]);
  expect(Math.max(...growth)).toBeLessThan(1_000_000);
});

test('commands go to the tab focused last, or to all', async () => {
  const [first, second] = [await openTab(), await openTab('port')];
  await show(second, 'second');
  await first.page.bringToFront();
  await until(() => first.page.evaluate('document.hasFocus()'));
  await show(first, 'first');
  await show(first, 'both', { to: 'all' });
  expect([await first.log(), await second.log()]).toEqual([
    ['first', 'both'],
    ['second', 'both'],
  ]);
});

test("with to: 'all', onDrop fires for each tab and a transfer throws; clearQueue reaches all", async () => {
  const [first] = [await openTab(), await openTab()];
  const outcome = await first.worker(async ({ relay, Nav, transfer, drops }) => {
    const everywhere = relay.proxy(Nav, { to: 'all', onDrop: (reason) => drops.push(reason) });
    everywhere.show();
    relay.clearQueue(Nav);
    await relay.flush();
    const buffer = new ArrayBuffer(8);
    try {
      everywhere.show(transfer(buffer, [buffer]));
    } catch ({ code }) {
      return [drops, code, buffer.byteLength];
    }
  });
  expect(outcome).toEqual([['cleared', 'cleared'], 'unsendable', 8]);
});

test("a tab's Connection addresses it, and once it is gone its commands are dropped", async () => {
  const [first, second] = [await openTab(), await openTab()];
  await first.worker(({ relay, Toast, port, state }) => {
    state.first = relay.connect(port);
    relay.proxy(Toast, { to: state.first }).show('addressed');
    return relay.flush();
  });
  expect([await first.log(), await second.log()]).toEqual([['addressed'], []]);
  await first.worker(({ relay, Nav, state, drops }) => {
    relay.proxy(Nav, { to: state.first, onDrop: (reason) => drops.push(reason) }).show();
    return relay.flush();
  });
  await first.page.close();
  await firstDrops(second);
  const drops = await second.worker(({ relay, Toast, state, drops }) => {
    relay.proxy(Toast, { to: state.first, onDrop: (reason) => drops.push(reason) }).show('too late');
    return relay.flush().then(() => drops);
  });
  expect([drops, await second.log()]).toEqual([['disconnected', 'disconnected'], []]);
});

test.each([
  ['closes', (page) => page.close()],
  // With its pagehide muffled, only the lock tells, as after a crash. A real crash would take the worker along.
  ['dies unheard', (page) => page.evaluate('tab.endpoint.port.close()').then(() => page.close())],
])('when a tab %s with a query open, the query rejects and the other tab takes over', async (_, end) => {
  const [first, second] = [await openTab(), await openTab()];
  await leaveWaiting(second);
  await second.page.evaluate(() => {
    const { port } = window.tab.endpoint;
    const post = port.postMessage.bind(port);
    port.postMessage = (envelope, ...rest) => envelope.message?.kind === 'answer' || post(envelope, ...rest);
  });
  await second.worker(
    ({ relay, Toast, state }) => void (state.query = relay.isRegistered(Toast).catch(({ code }) => code)),
  );
  await end(second.page);
  expect(await first.worker(({ state }) => state.query)).toBe('disconnected');
  expect(await firstDrops(first)).toEqual(['disconnected']);
  await show(first, 'later');
  expect(await first.log()).toEqual(['later']);
  expect(await first.worker(({ relay }) => relay.getDebugInfo())).toMatchObject({ heldCallbacks: 0 });
});

test('a tab that closes its connection keeps what waited there, and frees its lock', async () => {
  const tab = await openTab();
  await leaveWaiting(tab);
  // The goodbye is held up, so that it would lose a race against a lock that came free too early.
  const heldMeanwhile = await tab.page.evaluate(async () => {
    const { endpoint, connection } = window.tab;
    const goodbye = await new Promise((resolve) => [
      (endpoint.port.postMessage = resolve),
      connection.close(),
    ]);
    delete endpoint.port.postMessage;
    await new Promise(requestAnimationFrame);
    const { pending } = await navigator.locks.query();
    endpoint.port.postMessage(goodbye);
    return pending.length;
  });
  expect(heldMeanwhile).toBe(1);
  await until(() =>
    tab.page.evaluate('navigator.locks.query().then(({ held, pending }) => !held.length && !pending.length)'),
  );
  expect(await tab.worker(({ drops }) => drops)).toEqual([]);
  expect(await tab.page.evaluate('tab.relay.getPendingCount(tab.Nav)')).toBe(1);
});

test('a reloaded tab gets commands again, none twice', async () => {
  const [other, tab] = [await openTab(), await openTab()];
  await show(tab, 'before');
  await tab.page.reload();
  await tab.join();
  await show(tab, 'after');
  expect([await tab.log(), await other.log()]).toEqual([['after'], []]);
});

test('a tab drops what waited as it enters the back/forward cache, and gets commands again when it is back', async () => {
  const [other, tab] = [await openTab(), await openTab()];
  await show(tab, 'before');
  await leaveWaiting(tab);
  await tab.page.goto(`${blank()}?away`);
  expect(await firstDrops(other)).toEqual(['disconnected']);
  await show(other, 'meanwhile');
  await tab.page.goBack();
  await show(tab, 'after');
  expect([await tab.log(), await other.log()]).toEqual([['before', 'after'], ['meanwhile']]);
  expect(await tab.page.evaluate('[tab.dropReasons(), tab.errors]')).toEqual([['disconnected'], []]);
});

test("a SharedWorker's port works from a frame of another origin, whose locks the worker cannot see", async () => {
  const page = await browser.newPage();
  pages.push(page);
  await page.goto(blank());
  const frame = await openForeignFrame(
    page,
    `import('/test/support/rig.js').then(({ startSharedWorker }) => startSharedWorker('${scope}').port)`,
  );
  await frame.evaluate(
    `import('/test/support/tab.js').then(({ join }) => { window.tab = join('${scope}', 'port', { port }) })`,
  );
  const flushed = (text) =>
    frame.evaluate(`tab.worker(({ relay, Toast }) => (relay.proxy(Toast).show('${text}'), relay.flush()))`);
  await flushed('first');
  await until(() => frame.evaluate('navigator.locks.query().then(({ held }) => held.length)'));
  // By the time that this is granted, the worker has looked for the tab's lock.
  await frame.evaluate("tab.worker(() => navigator.locks.request('later', () => {}))");
  await flushed('second');
  expect(await frame.evaluate('tab.log')).toEqual(['first', 'second']);
});
