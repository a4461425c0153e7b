import { getEventListeners } from 'node:events';
// View-models against a page in one thread, over ports whose messages the test moves.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { connectModels } from 'krelay/model';
import { exposeModels } from 'krelay/model/worker';
import { map } from 'nanostores';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { proxyMap, proxySet } from 'valtio/vanilla/utils';
import { reactive } from 'vue';
import { PROTOCOL_VERSION } from '../../src/common/wire/protocol.ts';
import { Toast } from '../support/features.js';
import { createStore } from '../support/lab-model.js';
import { manualChannel, manualRelay, settle } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';
import { connectPair as connect } from '../support/model-pair.js';
import { shapeOf } from '../support/shape.js';
import { range } from '../support/waiting.js';

// With time standing still, bursts grow long and notifications stay held back.
beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** Each changes the list in place. Applied to a copy of the list, it is an immutable update. */
const EDITS = {
  edit: (rows, at) => rows[at] && (rows[at] = { ...rows[at], n: rows[at].n + 1 }),
  editInPlace: (rows, at, to) => rows[at]?.tags.push(to),
  insert: (rows, at, _, id) => rows.splice(at, 0, { id, n: 0, tags: [id] }),
  repeatId: (rows, at, to) => rows.splice(at, 0, { id: to, n: 0, tags: [to] }),
  share: (rows, at, to) => rows[to] && rows.splice(at, 0, rows[to]),
  cycle: (rows, at, to) => rows[at] && (rows[at].friend = rows[to]),
  remove: (rows, at) => rows.splice(at, 1),
  move: (rows, at, to) => rows.splice(to, 0, ...rows.splice(at, 1)),
  reverse: (rows) => rows.reverse(),
  refetch: (rows) => rows.splice(0, rows.length, ...structuredClone(rows)),
};

test.each([
  [3, 40],
  [66, 100],
  [5000, 4],
])(
  'with %i rows, the mirror is a state that the store had, old states stay, and nothing is early',
  async (size, runs) => {
    const action = fc.constantFrom(
      ...Object.keys(EDITS),
      ...['command', 'command', 'call', 'flood', 'read', 'read', 'read', 'frame', 'yield', 'wait'],
    );
    const steps = fc.array(fc.tuple(action, fc.nat(70), fc.nat(70), fc.boolean()), {
      maxLength: 50,
      size: 'max',
    });
    const property = fc.asyncProperty(steps, async (steps) => {
      const store = createStore({ version: 0, rows: range(size).map((id) => ({ id, n: 0, tags: [id] })) });
      const history = [structuredClone(store.getState())];
      const set = (rows) => {
        store.set({ version: history.length, rows });
        history.push(structuredClone(store.getState()));
      };
      const { page, worker, channel, model } = connect({
        store,
        // The second change of a call is one that the worker holds back from a slow page.
        bump(at) {
          store.set({});
          EDITS.editInPlace(store.getState().rows, at, at);
          set(store.getState().rows);
          return history.length - 1;
        },
      });
      const handedOut = new Map();
      const replies = [];
      let [notified, commands] = [-1, 0];
      model.subscribe(() => (notified = model.getState().version));
      page.handle(Toast, { show: (version) => page.log.push(notified >= version) });

      const isTrue = (state) => isDeepStrictEqual(state, history[state.version]);

      async function read() {
        await channel.page.step();
        await channel.worker.step();
        const state = model.getState();
        if (!state || handedOut.has(state)) return;
        expect(shapeOf(state)).toEqual(shapeOf(history[state.version]));
        expect([state, state.rows, ...state.rows].every(Object.isFrozen)).toBe(true);
        handedOut.set(state, state.version);
      }

      for (const [index, [name, at, to, inPlace]] of steps.entries()) {
        const rows = inPlace ? store.getState().rows : [...store.getState().rows];
        if (name in EDITS) [EDITS[name](rows, at, to, 100 + index), set(rows)];
        if (name === 'flood') range(135).forEach(() => store.set({}));
        if (name === 'command') worker.proxy(Toast).show(history.length - 1, commands++);
        if (name === 'call')
          replies.push(
            model.call.bump(at).then((version) => notified >= version && isTrue(model.getState())),
          );
        if (name === 'read') await read();
        if (name === 'frame') page.clock.runFrame();
        if (name === 'yield') await settle();
        // The page takes nothing meanwhile, so the worker finds it slow.
        if (name === 'wait') vi.advanceTimersByTime(at * to);
      }
      await until(async () => {
        await read();
        page.clock.runFrame();
        return (
          !channel.page.inbound.length && !channel.worker.inbound.length && notified === history.length - 1
        );
      });
      await until(() => (page.clock.runFrame(), page.log.length === commands));
      expect(shapeOf(model.getState())).toEqual(shapeOf(store.getState()));
      expect([...page.log, ...(await Promise.all(replies))]).not.toContain(false);
      expect(page.errors).toEqual([]);
      for (const [state, version] of handedOut) expect(shapeOf(state)).toEqual(shapeOf(history[version]));
    });
    await fc.assert(property, seededRuns(runs));
  },
);

/** Waits for a condition while the timers are fake. */
async function until(condition) {
  for (let turn = 0; turn < 2000; turn++) {
    if (await condition()) return;
    await settle();
  }
  throw new Error(`Never became true: ${condition}`);
}

test("valtio's maps and sets arrive as maps and sets", async () => {
  const { channel, model } = connect({ echo: (...args) => args });
  const echoed = model.call.echo(proxyMap([[1, 'a']]), proxySet([2]));
  await channel.drain();
  expect(await echoed).toStrictEqual([new Map([[1, 'a']]), new Set([2])]);
});

test('a store that is not recognised gets one warning, with the line to write, when a page subscribes', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { channel, model } = connect({ store: reactive({ count: 0 }) });
  await channel.drain();
  expect(warn).not.toHaveBeenCalled();
  model.subscribe(() => {});
  model.subscribe(() => {});
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/store of it is not mirrored.*storeOfVue\(\(\) => source\)/)],
  ]);
});

test('a first state that cannot cross rejects ready(), and the next good one makes the model ready', async () => {
  const store = createStore({ mark: Symbol() });
  const { page, channel, model } = connect({ store }, { onError() {} });
  const failure = model.ready().catch((error) => error);
  await channel.drain();
  expect((await failure).message).toMatch(/at \.mark is a Symbol/);
  expect(page.errors).toEqual([await failure]);
  store.set({ mark: 1 });
  await channel.drain();
  await model.ready();
  expect(model.getState()).toEqual({ mark: 1 });
});

test('a page that takes nothing gets few states, but each that comes alone, and all before a command', async () => {
  const store = createStore({ count: 0 });
  const { worker, channel } = connect({ store });
  await channel.drain();
  const countSlices = () =>
    channel.page.inbound.filter(({ message }) => message.body?.kind === 'state').length;
  for (let count = 1; count <= 600; count++) [store.set({ count }), vi.advanceTimersByTime(16)];
  const afterStream = countSlices();
  expect(afterStream).toBeLessThan(60);
  vi.advanceTimersByTime(300);
  const afterPause = countSlices();
  store.set({ count: -1 });
  expect(countSlices()).toBe(afterPause + 1);
  store.set({ count: -2 });
  worker.proxy(Toast).show();
  await settle();
  expect(channel.page.inbound.slice(-2).map(({ message }) => message.kind)).toEqual(['channel', 'batch']);
  expect(countSlices()).toBe(afterPause + 2);
});

test('a reply to a page that is behind still comes after all state of its call', async () => {
  const store = createStore({ count: 0 });
  const { channel, model } = connect({
    store,
    finish: () => [-1, -2].forEach((count) => store.set({ count })),
  });
  await channel.drain();
  for (let count = 1; count <= 20; count++) [store.set({ count }), vi.advanceTimersByTime(16)];
  const seenAtReply = model.call.finish().then(() => model.getState().count);
  await channel.worker.step();
  await settle();
  await channel.drain();
  expect(await seenAtReply).toBe(-2);
});

test('a worker that exposes nothing gets one warning after 10 s, and its calls go on waiting', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const channel = manualChannel();
  const host = connectModels('silent', () => channel.page);
  onTestFinished(host.close);
  const pending = host.model('it').call.add(1, 2);
  vi.advanceTimersByTime(9999);
  expect(warn).not.toHaveBeenCalled();
  vi.advanceTimersByTime(60_000);
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/"silent" has exposed no models.*calls exposeModels/)],
  ]);
  onTestFinished(exposeModels({ it: { add: (a, b) => a + b } }, { endpoint: channel.worker }).close);
  await channel.drain();
  expect(await pending).toBe(3);
});

test('a SharedWorker that never answers after a failure is asked five times, and then fails the host', async () => {
  const { relay, errors } = manualRelay();
  const start = vi.fn(() => Object.assign(new EventTarget(), { port: manualChannel().page }));
  const host = connectModels('stuck', start, { relay });
  host.start();
  start.mock.results[0].value.dispatchEvent(new Event('error'));
  host.start();
  const failure = host
    .model('it')
    .call.add()
    .catch((error) => error);
  vi.advanceTimersByTime(15_999);
  expect(host.getState()).toEqual({ status: 'starting' });
  vi.advanceTimersByTime(1);
  expect((await failure).message).toMatch(/has not answered since it failed/);
  expect(errors.at(-1)).toBe(await failure);
  expect(start).toHaveBeenCalledTimes(1 + 5);
});

test('a path forged for Comlink leads nowhere', async () => {
  const { channel } = connect({});
  await channel.drain();
  onTestFinished(() => delete Function.prototype.polluted);
  for (const path of [
    ['__proto__', 'polluted'],
    ['apply', '__proto__', 'polluted'],
    ['name', 'constructor', '__proto__', 'polluted'],
  ]) {
    const packet = { id: '1', type: 'SET', path, value: { type: 'RAW', value: true } };
    channel.worker.receive({
      krelay: PROTOCOL_VERSION,
      scope: 'default',
      message: { kind: 'channel', body: { kind: 'comlink', call: 1, packet } },
    });
  }
  await settle();
  expect(Function.prototype.polluted).toBe(undefined);
  expect(channel.page.inbound.filter(({ message }) => message.body.kind === 'comlink')).toHaveLength(3);
});

test('a closed host leaves no listener on its port or its signals', async () => {
  const { channel, host, model } = connect({ wait: () => new Promise(() => {}) });
  const { signal } = new AbortController();
  const pending = model.call.wait(signal);
  await channel.drain();
  host.close();
  await expect(pending).rejects.toMatchObject({ code: 'closed' });
  expect([channel.page.countListeners(), getEventListeners(signal, 'abort')]).toEqual([0, []]);
});

test.each([
  [() => connectModels('', () => {}), /name must be/],
  [() => connectModels('app', {}), /function that makes the worker/],
  [() => connectModels('app', () => {}, { relay: {} }), /relay must be a page's relay/],
  [() => exposeModels({}), /needs an endpoint/],
  [() => exposeModels(null, { endpoint: manualChannel().worker }), /object of view-models/],
  [
    () => exposeModels({ it: { store: map({}) } }, { endpoint: manualChannel().worker }),
    /store of it must be.*getState/,
  ],
])('bad input throws at the call: %s', (call, message) => expect(call).toThrow(message));

test('a store that is slow to read is read seldom in a loop, and its last state arrives', async () => {
  const source = createStore({ count: 0 });
  let reads = 0;
  const getState = () => (reads++, vi.isFakeTimers() && vi.advanceTimersByTime(20), source.getState());
  const { channel, model } = connect({ store: { getState, subscribe: source.subscribe } });
  await channel.drain();
  for (const count of range(1000)) source.set({ count });
  expect(reads).toBeLessThan(10);
  await vi.advanceTimersByTimeAsync(1000);
  await channel.drain();
  expect(model.getState()).toEqual({ count: 999 });
});

test('a frozen page is sent a bounded number of states, by a worker that is not busy', async () => {
  const store = createStore({ count: 0 });
  const { channel } = connect({ store });
  await channel.drain();
  for (const count of range(300)) {
    store.set({ count });
    await vi.advanceTimersByTimeAsync(1000);
  }
  expect(channel.page.inbound.length).toBeLessThanOrEqual(100);
});

test('listeners go on hearing after a test has dropped its fake timers', async () => {
  vi.stubGlobal('requestAnimationFrame', () => 0);
  vi.stubGlobal('cancelAnimationFrame', () => {});
  onTestFinished(() => vi.unstubAllGlobals());
  const store = createStore({ count: 0 });
  const { channel, model } = connect({ store });
  const heard = [];
  model.subscribe(() => heard.push(model.getState().count));
  await channel.drain();
  for (const count of range(5)) store.set({ count });
  await channel.drain();
  vi.clearAllTimers();
  vi.setSystemTime(Date.now() + 1000);
  store.set({ count: 9 });
  await channel.drain();
  expect(heard).toEqual([0, 1, 9]);
});
