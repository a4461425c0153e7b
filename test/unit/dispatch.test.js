import { inspect } from 'node:util';
import { defineFeature, KRelay, KRelayError } from 'krelay';
import { KRelay as WorkerRelay } from 'krelay/worker';
import { expect, test, vi } from 'vitest';
import { reactive, ref, toRaw } from 'vue';
import { Nav, Toast } from '../support/features.js';
import { manualRelay } from '../support/manual-relay.js';

test('a feature is its name', () => {
  const { relay, handle, log } = manualRelay();
  handle(defineFeature('toast'));
  relay.dispatch(defineFeature('toast'), (it) => it.show('hi'));
  expect(log).toEqual(['hi']);
});

test.each([
  ['page', KRelay],
  ['worker', WorkerRelay],
])('on the %s, create returns the one relay of a scope', (_, main) => {
  expect(main.scope).toBe('default');
  expect(main.create('default')).toBe(main);
  expect(main.create('cart')).toBe(main.create('cart', { maxBacklog: 7 }));
  expect(main.create('cart').scope).toBe('cart');
});

test('create applies its options to a relay that exists, and scopes share nothing', () => {
  KRelay.create('a').proxy(Toast).show();
  expect(KRelay.create('a', { maxQueueSize: 3 }).getDebugInfo()).toMatchObject({
    maxQueueSize: 3,
    totalPendingActions: 1,
  });
  expect(KRelay.create('b').getDebugInfo()).toMatchObject({ maxQueueSize: 100, totalPendingActions: 0 });
});

test('each call is dispatched as it is made, and a throw undoes nothing', () => {
  const { relay, handle, log } = manualRelay();
  handle(Toast);
  const block = (it) => {
    it.show('sent');
    log.push('block goes on');
    throw new Error('mine');
  };
  expect(() => relay.dispatch(Toast, block)).toThrow('mine');
  expect(log).toEqual(['sent', 'block goes on']);
});

test('a proxy may be awaited, logged, stringified and stored without sending anything', async () => {
  const { relay } = manualRelay();
  const toast = relay.proxy(Toast);
  expect(await toast).toBe(toast);
  expect([JSON.stringify(toast), `${toast}`, inspect(toast)]).toEqual([
    '{}',
    '[object Object]',
    expect.any(String),
  ]);
  const store = reactive({ toast });
  expect(toRaw(ref(toast).value)).toBe(toast);
  expect(relay.getMetrics().dispatched).toBe(0);
  store.toast.show();
  expect([relay.getMetrics().dispatched, toast.show]).toEqual([1, toast.show]);
});

test('a dispatch on the page passes its arguments untouched', () => {
  const { relay, handle, log } = manualRelay();
  const value = { callback() {}, url: new URL('http://localhost') };
  relay.proxy(Toast).show(value);
  handle(Toast);
  relay.proxy(Toast).show('behind the one that waits');
  expect(log).toEqual([]);
  expect(relay.getPendingCount(Toast)).toBe(2);
  relay.clearQueue(Toast);
  relay.proxy(Toast).show(value);
  expect(log[0]).toBe(value);
});

test('a dispatch inside a handler runs right after that handler', () => {
  const { relay, handle, log } = manualRelay();
  handle(Nav);
  handle(Toast, { show: () => [log.push('start'), relay.proxy(Nav).show('inner'), log.push('end')] });
  relay.proxy(Toast).show();
  expect(log).toEqual(['start', 'end', 'inner']);
});

test('a handler that keeps dispatching to itself does not hold the page past the budget', () => {
  const { relay, handle, clock, log } = manualRelay();
  handle(Toast, { show: () => [log.push(clock.time++), relay.proxy(Toast).show()] });
  relay.proxy(Toast).show();
  expect(log).toHaveLength(6);
  clock.runFrame();
  expect(log).toHaveLength(11);
});

test.each([
  [() => defineFeature(' '), /name must be a string that is not blank/],
  [() => defineFeature('a', { whenHidden: 'later' }), /whenHidden/],
  [() => KRelay.create(''), /scope must be/],
  [() => WorkerRelay.create(' '), /scope must be/],
  [() => KRelay.configure({ maxQueueSize: -1 }), /maxQueueSize must be a whole number/],
  [() => KRelay.configure({ actionExpiryMs: NaN }), /actionExpiryMs must be/],
  [() => KRelay.configure({ maxQueSize: 1 }), /maxQueSize must be one of maxQueueSize/],
  [() => WorkerRelay.configure({ maxBacklog: 0 }), /maxBacklog must be/],
  [() => KRelay.dispatch('toast', () => {}), /made by defineFeature/],
  [() => KRelay.dispatch(Toast), /block must be a function/],
  [() => KRelay.dispatchWithPriority(Toast, NaN, () => {}), /priority must be a finite number/],
  [() => KRelay.proxy(Toast, { signal: new AbortController() }), /signal must be an AbortSignal/],
  [() => KRelay.proxy(Toast, null), /Options must be an object/],
  [() => WorkerRelay.proxy(Toast, { to: 'everyone' }), /to must be/],
  [() => WorkerRelay.proxy(Toast, { to: { close() {} } }).show(), /this relay's connect/],
  [() => KRelay.register(Toast, null), /implementation must be an object/],
  [() => KRelay.register(Toast, {}, { owner: null }), /owner must be an object/],
  [() => KRelay.connect({}), /endpoint must be a Worker/],
  [() => WorkerRelay.connect(undefined), /endpoint must be a MessagePort/],
  [() => KRelay.subscribe(), /listener must be a function/],
])('bad input throws at the call: %s', (call, message) => {
  expect(call).toThrow(KRelayError);
  expect(call).toThrow(
    expect.objectContaining({ code: 'invalid-argument', message: expect.stringMatching(message) }),
  );
});

test('one bad option applies none', () => {
  const { relay } = manualRelay();
  expect(() => relay.configure({ maxQueueSize: 1, frameBudgetMs: -1 })).toThrow();
  expect(relay.getDebugInfo().maxQueueSize).toBe(100);
});

test('a command reaches methods of the implementation and its classes, and no others', () => {
  const { relay, handle, errors, log } = manualRelay();
  class Base extends EventTarget {
    inherited() {
      log.push(this.name);
    }
  }
  handle(Toast, Object.assign(new (class extends Base {})(), { name: 'impl', bound: log.push.bind(log) }));
  relay.dispatch(Toast, (it) => void [it.inherited(), it.bound('bound'), it.dispatchEvent(), it.name()]);
  expect(log).toEqual(['impl', 'bound']);
  expect(errors.map(({ code, method }) => `${code} ${method}`)).toEqual([
    'missing-method dispatchEvent',
    'missing-method name',
  ]);
  expect(errors[0].message).toMatch(/wrap it/);
});

test('an onError that throws hides neither error, and stops nothing', () => {
  const uncaught = vi.spyOn(console, 'error').mockImplementation(() => {});
  const { relay, handle, log } = manualRelay({ onError: () => null.boom });
  handle(Toast);
  relay.dispatch(Toast, (it) => void [it.missing(), it.show('next')]);
  expect(uncaught.mock.calls.map(([error]) => error.name)).toEqual(['KRelayError', 'TypeError']);
  expect(log).toEqual(['next']);
});

test.each([
  ['with a reset', (relay) => relay.reset()],
  ['with none', () => {}],
])('a flush resolves after a test that ended under fake timers, %s', async (name, cleanUp) => {
  const relay = KRelay.create(name);
  vi.useFakeTimers();
  relay.register(Toast, {}).dispose();
  cleanUp(relay);
  vi.useRealTimers();
  relay.proxy(Toast).show();
  relay.register(Toast, {}).dispose();
  await relay.flush();
  expect(relay.getPendingCount(Toast)).toBe(1);
});
