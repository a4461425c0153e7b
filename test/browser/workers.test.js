import * as Comlink from 'comlink';
import { KRelay } from 'krelay';
import { KRelay as WorkerRelay } from 'krelay/worker';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Nav, Toast } from '../support/features.js';
import { withModelRig } from '../support/model-rig.js';
import { remoteControl } from '../support/remote-control.js';
import { observe, startWorker, uniqueName, withRig } from '../support/rig.js';
import { collectGarbage, nextFrame, range, until, untilCollected } from '../support/waiting.js';

function startStory(story) {
  const page = observe(KRelay.create(uniqueName()));
  const name = `${page.relay.scope} ${story}`;
  const worker = new Worker(new URL('../support/first-task.worker.js', import.meta.url), {
    type: 'module',
    name,
  });
  onTestFinished(() => worker.terminate());
  const dispatched = new Promise((resolve) =>
    worker.addEventListener('message', ({ data }) => data === 'dispatched' && resolve()),
  );
  return { ...page, worker, dispatched };
}

test.each([
  ['awaits', 'a worker that awaits at top level before its first use'],
  ['flushes', 'a worker that flushes a burst in its first task and never yields'],
  ['closes', 'a worker that closes itself right after a burst'],
])('everything arrives (%s) from %s', async (story) => {
  const { relay, worker, handle, log } = startStory(story);
  handle(Toast);
  relay.connect(worker);
  await until(() => log.length >= 100);
  expect(log).toEqual(range(100));
});

test('a worker that never leaves its first task shows its spinner and moves its bar', async () => {
  const { relay, worker, handle, log } = startStory('reports');
  handle(Toast);
  relay.connect(worker);
  await until(() => log.length > 30);
  expect(log.slice(0, 31)).toEqual(['spinner', ...range(30)]);
});

test('a page that connects long after the worker has spoken gets everything once', async () => {
  const { relay, worker, handle, log, dispatched } = startStory('plain');
  handle(Toast);
  await dispatched;
  relay.connect(worker);
  await until(() => log.length >= 100);
  expect(log).toEqual(range(100));
});

test("a toast from a worker's first line is shown on the first frame after a late mount", async () => {
  const { relay, worker, handle, log } = startStory('plain');
  relay.configure({ frameBudgetMs: 1000 });
  relay.connect(worker);
  await until(() => relay.getPendingCount(Toast) === 100);
  handle(Toast);
  expect(log).toEqual([]);
  await nextFrame();
  expect(log).toEqual(range(100));
});

test('a worker that throws while loading, or is not there, goes to onError', async () => {
  const { relay, errors } = observe(KRelay.create(uniqueName()));
  const missing = new Worker('/no-such.worker.js', { type: 'module' });
  relay.connect(missing);
  await until(() => errors.length);
  const broken = new Worker(URL.createObjectURL(new Blob(['throw new Error("no config")'])));
  broken.addEventListener('error', (event) => event.preventDefault());
  relay.connect(broken);
  await until(() => errors.length === 2);
  expect(errors.map(({ code, message }) => `${code}: ${message}`)).toEqual([
    expect.stringMatching(/^worker-failed.*Check its URL/),
    expect.stringMatching(/^worker-failed.*no config/),
  ]);
});

test('four workers that send 25,000 commands each lose, repeat and reorder none', async () => {
  const { relay, handle } = observe(KRelay.create(uniqueName()));
  const logs = range(4).map(() => []);
  const workers = logs.map(() => startWorker(relay.scope));
  handle(Toast, { show: (from, n) => logs[from].push(n) });
  await Promise.all(
    workers.map(async (worker, index) => {
      onTestFinished(() => worker.terminate());
      relay.connect(worker);
      await remoteControl(worker)(({ relay, Toast }, from) => {
        for (let n = 0; n < 25_000; n++) relay.dispatch(Toast, (it) => it.show(from, n));
        return relay.flush();
      }, index);
    }),
  );
  for (const log of logs) expect(log).toEqual(range(25_000));
});

test('two scopes on one worker share nothing', () =>
  withRig('Worker', async (rig) => {
    const other = observe(KRelay.create(uniqueName()));
    other.relay.connect(rig.endpoint);
    rig.handle(Toast);
    other.handle(Toast);
    await rig.worker(({ relay, KRelay, Toast }, scope) => {
      relay.proxy(Toast).show('one');
      KRelay.create(scope).proxy(Toast).show('other');
      return Promise.all([relay.flush(), KRelay.create(scope).flush()]);
    }, other.relay.scope);
    expect([rig.log, other.log, other.errors]).toEqual([['one'], ['other'], []]);
  }));

test("the app's own Comlink works on the same worker", () =>
  withRig('Worker', async (rig) => {
    rig.handle(Toast);
    await rig.worker(({ Comlink, relay, Toast }) =>
      Comlink.expose({ double: (n) => (relay.proxy(Toast).show(n), relay.flush().then(() => n * 2)) }),
    );
    expect([await Comlink.wrap(rig.endpoint).double(21), rig.log]).toEqual([42, [21]]);
  }));

test('a relay on the wrong thread names the right import', () =>
  withRig('Worker', async (rig) => {
    expect(() => WorkerRelay.create(uniqueName()).proxy(Toast)).toThrow(/import KRelay from 'krelay',/);
    await expect(
      rig.worker(({ PageRelay, Toast }) => PageRelay.dispatch(Toast, () => {})),
    ).rejects.toMatchObject({
      code: 'wrong-thread',
      message: expect.stringContaining("'krelay/worker'"),
    });
  }));

test('a worker relay works in a window once it has a port', async () => {
  const { relay, handle, log, listen, events } = observe(KRelay.create(uniqueName()));
  const { port1, port2 } = new MessageChannel();
  const sender = WorkerRelay.create(relay.scope);
  listen();
  relay.connect(port1);
  handle(Toast);
  const connection = sender.connect(port2);
  sender.proxy(Toast).show('hi');
  await sender.flush();
  connection.close();
  await until(() => events.at(-1).type === 'disconnect');
  expect([log, events[0].type]).toEqual([['hi'], 'connect']);
});

test('after terminate, waiting commands run, a callback does nothing and nothing hangs', () =>
  withRig('Worker', async (rig) => {
    await rig.worker(
      ({ relay, Toast }) => (relay.proxy(Toast).show(() => postMessage('ran')), relay.flush()),
    );
    rig.endpoint.terminate();
    rig.handle(Toast);
    await rig.relay.flush();
    expect(rig.log[0]()).toBeUndefined();
  }));

test('a terminated worker leaves nothing on the page', async () => {
  const { relay, handle } = observe(KRelay.create(uniqueName()));
  handle(Toast);
  const reference = await (async (worker) => {
    relay.connect(worker);
    await remoteControl(worker)(({ relay, Toast }) => (relay.proxy(Toast).show(1, () => {}), relay.flush()));
    worker.terminate();
    return new WeakRef(worker);
  })(startWorker(relay.scope));
  await untilCollected(reference);
  expect(relay.getMetrics().delivered).toBe(1);
});

test('after a collection the worker holds only the callback that the page kept, and it still works', () =>
  withRig('Worker', async (rig) => {
    rig.handle(Toast, { show: (keep) => keep && rig.log.push(keep) });
    await rig.worker(({ relay, Toast, state, range }) => {
      state.calls = 0;
      relay.proxy(Toast).show(
        () => state.calls++,
        () => {},
      );
      for (const n of range(10_000)) relay.proxy(Toast).show(null, () => n);
      return relay.flush();
    });
    await until(async () => {
      await collectGarbage();
      return (await rig.worker(({ relay }) => relay.getDebugInfo())).heldCallbacks === 1;
    });
    rig.log[0]();
    rig.log[0]();
    expect(await rig.worker(({ state }) => state.calls)).toBe(2);
  }));

test('a million coalesced updates run at most once a frame, the last value last', () =>
  withRig('Worker', async (rig) => {
    const frames = [];
    rig.handle(Toast, { show: (n) => [rig.log.push(n), frames.push(document.timeline.currentTime)] });
    let mostWaiting = 0;
    const watch = setInterval(() => (mostWaiting = Math.max(mostWaiting, rig.relay.getTotalPendingCount())));
    await rig.worker(({ relay, Toast }) => {
      const progress = relay.proxy(Toast, { coalesce: true });
      for (let n = 1; n <= 1_000_000; n++) progress.show(n);
      return relay.flush();
    });
    clearInterval(watch);
    expect([rig.log.at(-1), new Set(frames).size, mostWaiting <= 1]).toEqual([
      1_000_000,
      frames.length,
      true,
    ]);
    await rig.flush();
    expect(rig.relay.getMetrics()).toMatchObject({ dispatched: 1_000_000, pending: 0 });
  }));

test('a producer that awaits flush never has more than its chunk waiting', () =>
  withRig('Worker', async (rig) => {
    rig.relay.configure({ maxBacklog: 1000 });
    rig.handle(Toast);
    await rig.worker(async ({ relay, Toast }) => {
      for (let n = 1; n <= 10_000; n++) {
        relay.proxy(Toast).show(n);
        if (n % 1000 === 0) await relay.flush();
      }
    });
    expect(rig.relay.getMetrics()).toMatchObject({ delivered: 10_000, dropped: 0 });
  }));

test("a page's clock may be far from the worker's", () =>
  withRig('Worker', async (rig) => {
    vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 86_400_000);
    rig.handle(Nav);
    await rig.worker(
      ({ relay, Nav }) => (relay.proxy(Nav, { expiryMs: 60_000 }).show('fresh'), relay.flush()),
    );
    expect(rig.log).toEqual(['fresh']);
  }));

test("the app's own Comlink works beside models, and neither answers the other's calls", () =>
  withModelRig('Worker', async (rig) => {
    await rig.run(({ Comlink }) => Comlink.expose({ double: (n) => n * 2 }));
    const answers = await Promise.all([Comlink.wrap(rig.endpoint).double(21), rig.lab.call.echo([1])]);
    expect(answers).toEqual([42, [[1]]]);
  }));

test('a SharedWorker that connects its relays after an await reaches the tab that came before', async () => {
  const pages = [uniqueName(), uniqueName()].map((scope) => observe(KRelay.create(scope)));
  const scopes = pages.map(({ relay }) => relay.scope);
  const worker = new SharedWorker(new URL('../support/late-shared.worker.js', import.meta.url), {
    type: 'module',
    name: scopes.join(' '),
  });
  for (const { relay, handle } of pages) {
    handle(Toast);
    onTestFinished(relay.connect(worker).close);
  }
  await expect.poll(() => pages.flatMap(({ log }) => log)).toEqual(scopes);
});
