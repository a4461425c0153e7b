import { expect, test, vi } from 'vitest';
import { Nav, Toast } from '../support/features.js';
import { manualRelay } from '../support/manual-relay.js';

test('events tell the life of a command under one id', () => {
  const { relay, handle, clock, listen, events } = manualRelay();
  const stop = listen();
  relay.proxy(Toast, { priority: 7 }).show('hi');
  clock.advance(30);
  const registration = handle(Toast);
  clock.advance(0);
  registration.dispose();
  stop();
  relay.proxy(Toast).show('unheard');
  const command = { id: 1, feature: 'toast', method: 'show', args: ['hi'], priority: 7 };
  expect(events).toEqual([
    { type: 'dispatch', ...command, waitedMs: 0 },
    { type: 'queue', ...command, waitedMs: 0 },
    { type: 'register', feature: 'toast' },
    { type: 'deliver', ...command, waitedMs: 30 },
    { type: 'unregister', feature: 'toast' },
  ]);
});

test('a listener that throws is reported, and the next still hears', () => {
  const { relay, listen, events, errors } = manualRelay();
  relay.subscribe(({ type }) => type === 'dispatch' && null.boom);
  listen();
  relay.proxy(Toast).show();
  expect(errors.map(({ code }) => code)).toEqual(['callback-failed']);
  expect(events.map(({ type }) => type)).toEqual(['dispatch', 'queue']);
});

test('debug info, dump and printReport show the state', () => {
  const [log, table] = ['log', 'table'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  const { relay, handle } = manualRelay();
  handle(Nav);
  relay.proxy(Toast).show();
  expect(relay.getDebugInfo()).toEqual({
    registeredFeaturesCount: 1,
    registeredFeatures: ['nav'],
    featureQueues: { toast: 1 },
    totalPendingActions: 1,
    expiredActionsRemoved: 0,
    maxQueueSize: 100,
    actionExpiryMs: 300_000,
    debugMode: false,
  });
  expect([relay.getRegisteredFeaturesCount(), relay.getTotalPendingCount()]).toEqual([1, 1]);
  expect(log).not.toHaveBeenCalled();
  relay.dump();
  relay.printReport();
  expect(JSON.parse(log.mock.calls[0][1])).toEqual(relay.getDebugInfo());
  expect(table.mock.calls[0][0].toast).toEqual(relay.getMetrics(Toast));
});

test('debug mode logs each event, and puts the dispatch stack in errors', () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const { relay, handle, errors } = manualRelay({ debugMode: true });
  handle(Toast);
  (function saveDraft() {
    relay.proxy(Toast).missing();
  })();
  expect(log.mock.calls.map(([, type]) => type)).toEqual(['register', 'dispatch', 'error']);
  expect(errors[0].message).toContain('saveDraft');
});

test('reset drops what waits with a reason, forgets registrations and metrics, and leaves the relay idle', () => {
  const { relay, handle, clock, log } = manualRelay();
  handle(Nav);
  relay.proxy(Toast, { onDrop: (reason) => log.push(reason) }).show();
  relay.reset();
  clock.advance(0);
  expect([log, relay.isRegistered(Nav), clock.isIdle]).toEqual([['cleared'], false, true]);
  expect(new Set(Object.values(relay.getMetrics()))).toEqual(new Set([0]));
});
