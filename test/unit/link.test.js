// Hosts, sessions and instances through any order of starts, closes, cached tabs and deaths.
import fc from 'fast-check';
import { connectModels } from 'krelay/model';
import { exposeModels, family } from 'krelay/model/worker';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Call } from '../../src/model/page/call.ts';
import { Instance } from '../../src/model/worker/instance.ts';
import { createWorkerRelay } from '../../worker/relay.ts';
import { createStore } from '../support/lab-model.js';
import { manualChannel, manualRelay, settle } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';

const KEEP_MS = 100;
let tab;

/** Web Locks within one thread. `free` lets go of some, as a death would. */
function createLocks() {
  const held = new Map();
  return {
    held,
    async request(name, { ifAvailable, mode, signal }, granted) {
      await null;
      if (mode !== 'shared') {
        const freed = Promise.race([granted({}), new Promise((free) => held.set(name, { free }))]);
        held.get(name).freed = freed;
        return freed.then(() => held.delete(name));
      }
      if (ifAvailable) return granted(held.has(name) ? null : {});
      await Promise.race([held.get(name)?.freed, new Promise((_, reject) => (signal.onabort = reject))]);
      return granted({});
    },
  };
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout', 'performance'] });
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  vi.stubGlobal('self', globalThis);
  vi.stubGlobal('origin', 'https://example.com');
  vi.stubGlobal('addEventListener', (type, listener) => tab.add([type, listener]));
  vi.stubGlobal('removeEventListener', (type, listener) => {
    for (const entry of tab) if (entry[0] === type && entry[1] === listener) tab.delete(entry);
  });
});
afterEach(() => [vi.useRealTimers(), vi.unstubAllGlobals()]);

/** One worker behind a port. It exposes its models when told to. */
function createWorker(instances) {
  const worker = { channel: manualChannel(), store: createStore({}), ran: [], gates: [], isDead: false };
  const run = (id, isSlow) => (worker.ran.push(id), isSlow ? new Promise((go) => worker.gates.push(go)) : id);
  const screen = family(async (key, { signal }) => {
    const instance = { worker, signal, store: createStore({ key }) };
    instances.push(instance);
    if (key === 'slow') await new Promise((go) => worker.gates.push(go));
    if (key === 'failing') throw new Error('No such screen');
    return { store: instance.store, run: (id, isSlow) => (instance.store.set({ id }), run(id, isSlow)) };
  });
  worker.expose = () => {
    const options = { relay: createWorkerRelay('default'), endpoint: worker.channel.worker };
    worker.connection ??= exposeModels({ main: { store: worker.store, run }, screen }, options);
  };
  return worker;
}

/** A promise settles once and a signal aborts once, whatever is tried. So this notes each attempt that gets through. */
function watchEndings() {
  const ended = [];
  const [{ finish }, { end }] = [Call.prototype, Instance.prototype];
  vi.spyOn(Call.prototype, 'finish').mockImplementation(function (settle) {
    finish.call(this, () => (ended.push(this), settle()));
  });
  vi.spyOn(Instance.prototype, 'end').mockImplementation(function (reason) {
    ended.push(this);
    end.call(this, reason);
  });
  return ended;
}

const ACTIONS = [
  ...['start', 'start', 'startAgain', 'close', 'expose', 'expose', 'closeWorker', 'die', 'hide', 'show'],
  ...['call', 'call', 'callScreen', 'callScreen', 'ready', 'subscribe', 'subscribe', 'unsubscribe', 'retry'],
  ...['toPage', 'toWorker', 'drain', 'drain', 'drain', 'finishSlow', 'wait', 'waitLong'],
];

test('every call settles once and runs at most once, each instance ends once, and nothing is held', async () => {
  const ended = watchEndings();
  const step = fc.tuple(
    fc.constantFrom(...ACTIONS),
    fc.constantFrom('a', 'b', 'slow', 'failing'),
    fc.boolean(),
  );
  const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
    const locks = createLocks();
    ended.length = 0;
    vi.stubGlobal('navigator', { locks });
    tab = new Set();
    const [page, workers, instances, outcomes, subscriptions] = [manualRelay(), [], [], [], []];
    let [worker, reusesPort, isHidden] = [undefined, false, false];
    const host = connectModels(
      'app',
      () => {
        if (!reusesPort || !worker || worker.isDead || worker.isClosed)
          workers.push((worker = createWorker(instances)));
        return worker.channel.page;
      },
      { relay: page.relay },
    );
    const screenOf = host.family('screen', undefined, { keepMs: KEEP_MS });
    const fire = (wanted) => [...tab].forEach(([type, listener]) => type === wanted && listener());
    const drain = async () => {
      for (const { channel, connection } of workers) await (connection && channel.drain());
    };
    function track(start, isSlow) {
      const outcome = { id: outcomes.length, isSettled: false };
      outcomes.push(outcome);
      start(outcome.id, isSlow).then(
        (result) => Object.assign(outcome, { isSettled: true, result }),
        (error) => Object.assign(outcome, { isSettled: true, error }),
      );
    }

    const actions = {
      start: () => [(reusesPort = false), host.start()],
      startAgain: () => [(reusesPort = true), host.start()],
      close: host.close,
      expose: () => worker && !worker.isDead && worker.expose(),
      closeWorker: () => worker?.connection && [(worker.isClosed = true), worker.connection.close()],
      die() {
        // A host cannot notice a death before it has heard of the worker's lock.
        if (host.getState().status !== 'ready' || isHidden || worker.isDead || !worker.isSettled) return;
        worker.isDead = true;
        worker.channel.worker.postMessage = worker.channel.worker.receive = () => {};
        for (const { free } of locks.held.values()) free();
      },
      hide: () => !worker?.isDead && [(isHidden = true), fire('pagehide')],
      show: () => [(isHidden = false), fire('pageshow')],
      call: (_, isSlow) => track(host.model('main').call.run, isSlow),
      callScreen: (key, isSlow) => track(screenOf(key).call.run, isSlow),
      ready: (key) => track(screenOf(key).ready),
      subscribe(key) {
        const screen = screenOf(key);
        subscriptions.push(screen.subscribe(() => expect(screen.getState().key).toBe(key)));
      },
      unsubscribe: () => subscriptions.shift()?.(),
      retry: (key) => screenOf(key).retry(),
      toPage: () => worker?.channel.page.step(),
      // A port keeps its messages until it is first listened to.
      toWorker: () => worker?.connection && worker.channel.worker.step(),
      drain,
      finishSlow: () => workers.forEach(({ gates }) => gates.splice(0).forEach((go) => go())),
      wait: () => vi.advanceTimersByTime(300),
      // Longer than ready() or a failure keeps an instance.
      waitLong: () => vi.advanceTimersByTime(11_000),
    };
    for (const [name, key, flag] of steps) {
      await actions[name](key, flag);
      if (worker) worker.isSettled = name === 'drain';
    }

    // All comes to rest, with the host as it is.
    actions.show();
    for (let round = 0; round < 4; round++) {
      for (const name of ['expose', 'drain', 'finishSlow', 'drain', 'waitLong']) await actions[name]();
    }
    expect(outcomes.filter(({ isSettled }) => !isSettled)).toEqual([]);
    expect(outcomes.filter(({ id, result = id }) => result !== id)).toEqual([]);
    const ran = workers.flatMap((each) => each.ran);
    expect(new Set(ran).size).toBe(ran.length);
    const countOpen = () =>
      instances.filter(({ worker, signal }) => !worker.isDead && !signal.aborted).length;
    expect(countOpen()).toBeLessThanOrEqual(subscriptions.length);

    for (const unsubscribe of subscriptions) unsubscribe();
    for (const name of ['waitLong', 'drain']) await actions[name]();
    expect(countOpen()).toBe(0);
    host.close();
    for (const name of ['drain', 'wait']) await actions[name]();
    await settle();
    expect(new Set(ended).size).toBe(ended.length);
    const alive = workers.filter(({ isDead }) => !isDead);
    expect(instances.filter(({ worker, store }) => !worker.isDead && store.listeners.size)).toEqual([]);
    expect(alive.filter(({ store }) => store.listeners.size)).toEqual([]);
    expect(workers.filter(({ channel }) => channel.page.countListeners())).toEqual([]);
    expect({ tab: tab.size, locks: locks.held.size }).toEqual({ tab: 0, locks: 0 });
    expect(
      page.errors.filter(
        ({ code, cause }) => code !== 'worker-failed' && cause?.message !== 'No such screen',
      ),
    ).toEqual([]);
  });
  await fc.assert(property, seededRuns(1000));
});
