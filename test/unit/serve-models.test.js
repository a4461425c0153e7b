// @vitest-environment jsdom
import { setImmediate } from 'node:timers/promises';
import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { checkpoint, family } from 'krelay/model/worker';
import { createTestRelay, serveModels } from 'krelay/testing';
import { KRelay as workerRelay } from 'krelay/worker';
import { Temporal } from 'temporal-polyfill/implementation';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { deferred } from '../../src/common/deferred.ts';
import { Toast } from '../support/features.js';
import { createStore } from '../support/lab-model.js';
import { range } from '../support/waiting.js';

const startWorker = vi.fn();
const app = connectModels('app', startWorker);
const session = app.model('session', { user: 'nobody yet' });
const screenOf = app.family('screen');

let lastRelay;
function createModels(relay, signals = []) {
  lastRelay = relay;
  const store = createStore({ user: null });
  const signIn = (user) => [store.set({ user }), relay.proxy(Toast).show(user)].length;
  const screen = family((key, { signal }) => (signals.push(signal), { store: createStore({ key }) }));
  return { session: { store, signIn, wait: () => new Promise(() => {}) }, screen };
}

test.each([
  ['a relay of their own', (signals) => (relay) => createModels(relay, signals)],
  ["the worker's KRelay", (signals) => createModels(workerRelay, signals)],
])('view-models on %s leave nothing for the next test', async (_, make) => {
  const signals = [];
  const first = serveModels(app, make(signals));
  await session.call.signIn('first');
  await screenOf(1).ready();
  expect(session.getState()).toEqual({ user: 'first' });
  expect(KRelay.getPendingCount(Toast)).toBe(1);
  first.dispose();
  lastRelay.proxy(Toast).show('from a timer of the first test');
  expect(session.getState()).toEqual({ user: 'nobody yet' });
  expect(screenOf(1).getState()).toBe(undefined);
  expect(app.getState()).toEqual({ status: 'idle' });
  expect(signals[0].aborted).toBe(true);

  onTestFinished(serveModels(app, make([])).dispose);
  await session.ready();
  expect(session.getState()).toEqual({ user: null });
  expect(KRelay.getPendingCount(Toast)).toBe(0);
  expect(startWorker).not.toHaveBeenCalled();
});

test('calls work under fake timers, and arguments and states are copies, as across threads', async () => {
  vi.useFakeTimers();
  const models = createModels(workerRelay);
  const { dispose } = serveModels(app, models);
  onTestFinished(() => [dispose(), vi.useRealTimers()]);
  const user = { name: 'first' };
  await session.call.signIn(user);
  expect(session.getState().user).toEqual(user);
  expect(new Set([user, models.session.store.getState().user, session.getState().user]).size).toBe(3);
});

/** It has no MessageChannel. Unlike Vitest's, it reads files in tasks that fake timers do not stop. */
function actAsJestsJsdom() {
  vi.stubGlobal('MessageChannel', undefined);
  vi.spyOn(FileReader.prototype, 'readAsText').mockImplementation(function () {
    void setImmediate().then(() => this.onloadend());
  });
}

test("a call settles in Jest's jsdom, with fake timers that stand in the middle of a frame", async () => {
  vi.useFakeTimers();
  actAsJestsJsdom();
  const unused = connectModels('unused', startWorker);
  const session = unused.model('session');
  const { dispose } = serveModels(unused, createModels);
  onTestFinished(() => [dispose(), vi.unstubAllGlobals(), vi.useRealTimers()]);
  await session.call.signIn('first');
  vi.advanceTimersByTime(10);
  // With another call under way, a busy page would first wait for its other messages.
  const waiting = session.call.wait().catch(({ code }) => code);
  await session.call.signIn('second');
  expect(session.getState()).toEqual({ user: 'second' });
  dispose();
  expect(await waiting).toBe('closed');
});

describe.each([
  ['real timers', () => {}],
  ['fake timers', () => vi.useFakeTimers()],
  ["fake timers in Jest's jsdom", () => [vi.useFakeTimers(), actAsJestsJsdom()]],
])('settled(), under %s,', (_, setUp) => {
  function serve(makeSession, screen = family(() => ({}))) {
    setUp();
    const served = serveModels(app, (relay) => ({ session: makeSession(relay.proxy(Toast)), screen }));
    onTestFinished(() => [served.dispose(), KRelay.reset(), vi.unstubAllGlobals(), vi.useRealTimers()]);
    return served;
  }

  test('outlasts a chain of calls, commands and callbacks, and the listeners have heard of the last state', async () => {
    const store = createStore({ step: 0 });
    const served = serve((toast) => ({
      store,
      async next() {
        const step = await new Promise((answer) => toast.show(store.getState().step, answer));
        for (const count of range(300)) store.set({ step, count });
        if (step < 5) toast.again();
      },
    }));
    let heard;
    onTestFinished(session.subscribe(() => (heard = session.getState())));
    const toaster = { show: (step, answer) => answer(step + 1), again: () => session.call.next() };
    onTestFinished(KRelay.register(Toast, toaster).dispose);
    void session.call.next();
    await served.settled();
    expect(heard).toEqual({ step: 5, count: 299 });
  });

  test('waits for a call and a factory that wait, and for a large state', async () => {
    const gates = [deferred(), deferred()];
    const rows = range(200_000).map((id) => ({ id }));
    const screen = family(() => gates[1].promise.then(() => ({ store: createStore({ rows }) })));
    const served = serve(() => ({ wait: () => gates[0].promise }), screen);
    onTestFinished(screenOf(1).subscribe(() => {}));
    void session.call.wait();
    let isSettled = false;
    const settled = served.settled().then(() => (isSettled = true));
    for (const gate of gates) {
      await setImmediate().then(setImmediate).then(setImmediate);
      expect(isSettled).toBe(false);
      gate.resolve();
    }
    await settled;
    expect(screenOf(1).getState().rows).toHaveLength(200_000);
  });

  test('resolves with a command that nobody handles, and when the test is disposed', async () => {
    const served = serve((toast) => ({ show: () => toast.show(), wait: () => new Promise(() => {}) }));
    await served.settled();
    void session.call.show();
    await served.settled();
    expect(KRelay.getPendingCount(Toast)).toBe(1);
    const waiting = session.call.wait().catch(({ code }) => code);
    const settled = served.settled();
    await setImmediate().then(setImmediate).then(setImmediate);
    served.dispose();
    await settled;
    expect(await waiting).toBe('closed');
  });
});

test('a call and a command keep a File of jsdom', async () => {
  const served = serveModels(app, (relay) => ({
    session: { show: (file) => relay.proxy(Toast).show([file]) },
  }));
  const show = vi.fn();
  onTestFinished(served.dispose);
  onTestFinished(KRelay.register(Toast, { show }).dispose);
  void session.call.show(new File(['text'], 'notes.txt'));
  await served.settled();
  expect(show.mock.calls.map(([[file]]) => file.name)).toEqual(['notes.txt']);
});

test('a date of the Temporal polyfill is refused with its path, in a result and in a state', async () => {
  const due = Temporal.PlainDate.from('2026-12-24');
  const onError = vi.fn();
  KRelay.configure({ onError });
  const served = serveModels(app, (relay) => {
    relay.configure({ onError() {} });
    return { session: { store: createStore({ due }), read: () => ({ due }) } };
  });
  onTestFinished(() => [served.dispose(), KRelay.configure({ onError: undefined })]);
  const message = /at \.due is a Temporal\.PlainDate, .* Pass its toJSON\(\) instead/;
  await expect(session.ready()).rejects.toThrow(message);
  await expect(session.call.read()).rejects.toThrow(message);
  expect(onError).toHaveBeenCalledOnce();
});

test('bad input throws at the call', () => {
  expect(() => serveModels({}, {})).toThrow(/a host from connectModels/);
  expect(() => serveModels(app, { session: 1 })).toThrow(/model session must be an object/);
});

test('a first checkpoint hears of an abort behind its call, however lately the worker has listened', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  onTestFinished(serveModels(app, { session: { search: (signal) => checkpoint(signal) } }).dispose);
  await session.call.search();
  const controller = new AbortController();
  const search = session.call.search(controller.signal);
  controller.abort(new RangeError('stale'));
  await expect(search).rejects.toThrow('stale');
});

test('instances open beside one that never does, though no frame comes', async () => {
  vi.useFakeTimers({
    toFake: ['Date', 'setTimeout', 'clearTimeout', 'requestAnimationFrame', 'cancelAnimationFrame'],
  });
  onTestFinished(() => vi.useRealTimers());
  const screen = family((key) => (key ? { store: createStore({ key }) } : new Promise(() => {})));
  onTestFinished(serveModels(app, { session: {}, screen }).dispose);
  const [stuck, ...others] = range(6).map((key) => screenOf(key));
  onTestFinished(stuck.subscribe(() => {}));
  await Promise.all(others.map((each) => each.ready()));
  expect(others.map((each) => each.getState().key)).toEqual([1, 2, 3, 4, 5]);
});

test('after a reset, a function makes new view-models, and the same view-models fail the host', async () => {
  const app = connectModels('reset', () => {}, { relay: createTestRelay({ onError() {} }) });
  const createCounter = (count = 0) => ({ counter: { next: () => ++count } });
  const { next } = app.model('counter').call;
  onTestFinished(serveModels(app, () => createCounter()).dispose);
  await next();
  app.reset();
  expect(await next()).toBe(1);
  onTestFinished(serveModels(app, createCounter()).dispose);
  await next();
  app.reset();
  await expect(next()).rejects.toThrow('give serveModels a function');
});

test("a family's reset says what to write", () => {
  expect(() => family(() => ({})).reset()).toThrow('app.reset()');
});
