// Hosts, sessions, instances, functions and streams through any order of starts, closes, reloads, resets, cached tabs and deaths.
import fc from 'fast-check';
import { connectModels } from 'krelay/model';
import { exposeModels, family } from 'krelay/model/worker';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { nextTask } from '../../src/common/timer.ts';
import { Call } from '../../src/model/page/calls/call.ts';
import { Exchange } from '../../src/model/worker/calls/exchange.ts';
import { ExchangeTable } from '../../src/model/worker/calls/exchange-table.ts';
import { Instance } from '../../src/model/worker/families/instance.ts';
import { createWorkerRelay } from '../../worker/relay.ts';
import { createStore } from '../support/lab-model.js';
import { manualChannel, manualRelay, settle } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';

const KEEP_MS = 100;
const KEYS = ['a', 'b', 'slow', 'failing'];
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

/**
 * One worker behind a port. It exposes its models when told to. A state says which worker loaded it, and after how many
 * reloads. A factory that gets a seed takes that over, as one does that saves itself a request.
 */
function createWorker(instances, id) {
  const worker = { id, channel: manualChannel(), store: createStore({}), ran: [], gates: [], isDead: false };
  Object.assign(worker, { reloads: {}, staleSeeds: [] });
  const run = (id, isSlow) => (worker.ran.push(id), isSlow ? new Promise((go) => worker.gates.push(go)) : id);
  /** How many methods await a page, and how many generators are between their start and their `finally`. */
  worker.unfinished = 0;
  const longWork = {
    async ask(id, tell, ask) {
      worker.unfinished++;
      [0, 1, 2].forEach((n) => tell(n));
      return ask(id).finally(() => worker.unfinished--);
    },
    async *count(isSlow) {
      worker.unfinished++;
      try {
        for (let n = 0; n < 50; n++)
          yield isSlow && n % 20 === 1 ? await new Promise((go) => worker.gates.push(() => go(n))) : n;
      } finally {
        worker.unfinished--;
      }
    },
  };
  worker.load = (key) => ({ key, worker: id, reloads: worker.reloads[key] ?? 0 });
  worker.isStale = (state) => state?.worker === id && state.reloads < (worker.reloads[state.key] ?? 0);
  const screen = family(async (key, { signal, seed }) => {
    if (worker.isStale(seed)) worker.staleSeeds.push(seed);
    const instance = { worker, signal, store: createStore(seed?.worker === id ? seed : worker.load(key)) };
    instances.push(instance);
    if (key === 'slow') await new Promise((go) => worker.gates.push(go));
    if (key === 'failing') throw new Error('No such screen');
    return {
      ...longWork,
      store: instance.store,
      run: (id, isSlow) => (instance.store.set({ id }), run(id, isSlow)),
    };
  });
  worker.followers = screen.reloader.followers;
  worker.reload = (key) => {
    for (const each of key ? [key] : KEYS) worker.reloads[each] = (worker.reloads[each] ?? 0) + 1;
    screen.reload(key);
  };
  worker.expose = () => {
    const options = { relay: createWorkerRelay('default'), endpoint: worker.channel.worker };
    const main = { ...longWork, store: worker.store, run };
    worker.connection ??= exposeModels({ main, screen }, options);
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

/** The exchanges whose calls the worker has not settled. */
function watchExchanges() {
  const open = new Set();
  const [{ open: realOpen }, { settle }] = [ExchangeTable.prototype, Exchange.prototype];
  vi.spyOn(ExchangeTable.prototype, 'open').mockImplementation(function (...args) {
    const exchange = realOpen.apply(this, args);
    open.add(exchange);
    return exchange;
  });
  vi.spyOn(Exchange.prototype, 'settle').mockImplementation(function () {
    open.delete(this);
    settle.call(this);
  });
  return open;
}

const ACTIONS = [
  ...['start', 'start', 'startAgain', 'close', 'expose', 'expose', 'closeWorker', 'die', 'hide', 'show'],
  ...['call', 'call', 'callScreen', 'callScreen', 'ready', 'subscribe', 'subscribe', 'unsubscribe', 'retry'],
  ...['toPage', 'toWorker', 'drain', 'drain', 'drain', 'finishSlow', 'wait', 'waitLong'],
  ...['reload', 'reset', 'seed'],
  ...['ask', 'stream', 'stream', 'read', 'read', 'break'],
];

test('every call settles once and runs at most once, each instance ends once, no state outlives a reset, and nothing is held', async () => {
  const [ended, exchanges] = [watchEndings(), watchExchanges()];
  const step = fc.tuple(fc.constantFrom(...ACTIONS), fc.constantFrom(...KEYS), fc.boolean());
  // Half of the runs begin with a screen that shows its state, which random steps seldom reach early.
  const RUNNING = [['subscribe', 'a'], ['expose'], ['drain']];
  const run = fc
    .tuple(fc.constantFrom([], RUNNING), fc.array(step, { maxLength: 60, size: 'max' }))
    .map((parts) => parts.flat());
  const property = fc.asyncProperty(run, async (steps) => {
    const locks = createLocks();
    ended.length = 0;
    exchanges.clear();
    vi.stubGlobal('navigator', { locks });
    tab = new Set();
    const [page, workers, instances, outcomes, subscriptions] = [manualRelay(), [], [], [], []];
    let [worker, reusesPort, isHidden] = [undefined, false, false];
    const host = connectModels(
      'app',
      () => {
        if (!reusesPort || !worker || worker.isDead || worker.isClosed || worker.id < firstOfUser)
          workers.push((worker = createWorker(instances, workers.length)));
        return worker.channel.page;
      },
      { relay: page.relay },
    );
    const screenOf = host.family('screen', undefined, { keepMs: KEEP_MS });
    const fire = (wanted) => [...tab].forEach(([type, listener]) => type === wanted && listener());
    const drain = async () => {
      for (const { channel, connection } of workers) await (connection && channel.drain());
    };
    /** The states that have shown since a reset, of the workers from before it. */
    const leaks = [];
    let firstOfUser = 0;
    const [seeded, streams, answers] = [[], [], []];
    const callsOf = (key) => (key === 'b' ? host.model('main') : screenOf(key)).call;
    function look(key) {
      const state = screenOf(key).getState();
      if (state && (state.key !== key || state.worker < firstOfUser)) leaks.push(state);
    }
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
        if (host.getState().status !== 'ready' || worker.isDead || !worker.isSettled) return;
        worker.isDead = true;
        worker.channel.worker.postMessage = worker.channel.worker.receive = () => {};
        for (const { free } of locks.held.values()) free();
      },
      hide: () => !worker?.isDead && [(isHidden = true), fire('pagehide')],
      show: () => [(isHidden = false), fire('pageshow')],
      call: (_, isSlow) => track(host.model('main').call.run, isSlow),
      callScreen: (key, isSlow) => track(screenOf(key).call.run, isSlow),
      ask: (key, isSlow) =>
        track(async (id) => {
          const told = [];
          const ask = (n) => (isSlow ? new Promise((go) => answers.push(() => go(n))) : n);
          const answer = await callsOf(key).ask(id, (n) => told.push(n), ask);
          return told.join() === '0,1,2' ? answer : told;
        }),
      stream: (key, isSlow) =>
        track(async () => void streams.push({ iterator: await callsOf(key).count(isSlow), next: 0 })),
      read(_, isMany) {
        const stream = streams.at(-1);
        for (let left = isMany ? 25 : 1; stream && left; left--) {
          const expected = stream.next++;
          track(async (id) => {
            const { done, value } = await stream.iterator.next();
            return done || value === expected ? id : 'out of order';
          });
        }
      },
      break: () => track(async () => void (await streams.pop()?.iterator.return())),
      ready: (key) => track(screenOf(key).ready),
      subscribe: (key) => subscriptions.push(screenOf(key).subscribe(() => look(key))),
      seed(key) {
        // From a server, for a page that knows all that its worker does.
        if (host.getState().status !== 'ready' || isHidden || !worker.isSettled) return;
        seeded.push(screenOf(key, { seed: worker.load(key) }));
      },
      // As another tab of a shared worker would.
      reload: (key, isForAll) => worker?.connection && worker.reload(isForAll ? undefined : key),
      reset() {
        if (isHidden) return;
        // Only a worker that listens can let go of its page.
        actions.expose();
        firstOfUser = workers.length;
        host.reset();
      },
      unsubscribe: () => subscriptions.shift()?.(),
      retry: (key) => screenOf(key).retry(),
      toPage: () => worker?.channel.page.step(),
      // A port keeps its messages until it is first listened to.
      toWorker: () => worker?.connection && worker.channel.worker.step(),
      drain,
      finishSlow: () =>
        [answers, ...workers.map(({ gates }) => gates)]
          .flatMap((each) => each.splice(0))
          .forEach((go) => go()),
      wait: () => vi.advanceTimersByTime(300),
      // Longer than ready() or a failure keeps an instance.
      waitLong: () => vi.advanceTimersByTime(11_000),
    };
    for (const [name, key, flag] of steps) {
      await actions[name](key, flag);
      if (worker) worker.isSettled = name === 'drain';
      KEYS.forEach(look);
    }

    // All comes to rest, with the host as it is.
    actions.show();
    for (let round = 0; round < 4; round++) {
      for (const name of ['expose', 'drain', 'finishSlow', 'drain', 'waitLong']) await actions[name]();
      while (round > 0 && streams.length) actions.break();
    }
    await new Promise(nextTask);
    expect(outcomes.filter(({ isSettled }) => !isSettled)).toEqual([]);
    expect(outcomes.filter(({ id, result = id }) => result !== id)).toEqual([]);
    const ran = workers.flatMap((each) => each.ran);
    expect(new Set(ran).size).toBe(ran.length);
    expect([...leaks, ...workers.flatMap(({ staleSeeds }) => staleSeeds)]).toEqual([]);
    if (host.getState().status === 'ready') {
      const isShownStale = (key) => key !== 'failing' && worker.isStale(screenOf(key).getState());
      expect(KEYS.filter(isShownStale)).toEqual([]);
    }
    const countOpen = () =>
      instances.filter(({ worker, signal }) => !worker.isDead && !signal.aborted).length;
    expect(countOpen()).toBeLessThanOrEqual(subscriptions.length);

    for (const unsubscribe of subscriptions) unsubscribe();
    for (const name of ['waitLong', 'drain']) await actions[name]();
    expect(countOpen()).toBe(0);
    host.close();
    // A host listens until it knows which worker it has left.
    for (const each of workers) if (!each.isDead) each.expose();
    for (const name of ['drain', 'wait']) await actions[name]();
    // A worker keeps its lock for a page that has left, and may return.
    if (steps.some(([name]) => name === 'hide')) for (const { connection } of workers) connection?.close();
    await settle();
    expect(new Set(ended).size).toBe(ended.length);
    const alive = workers.filter(({ isDead }) => !isDead);
    expect(alive.filter(({ unfinished }) => unfinished)).toEqual([]);
    if (alive.length === workers.length) expect(exchanges.size).toBe(0);
    expect(instances.filter(({ worker, store }) => !worker.isDead && store.listeners.size)).toEqual([]);
    expect(alive.filter(({ store, followers }) => store.listeners.size + followers.size)).toEqual([]);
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
