import { ActionPriority } from 'krelay';
import { expect, test } from 'vitest';
import { Held, Nav, Toast } from '../support/features.js';
import { manualRelay, settle } from '../support/manual-relay.js';
import { range } from '../support/waiting.js';

const burst = (relay, feature, count, options) =>
  range(count).forEach((n) => relay.proxy(feature, options).show(n));

test('the newest registration gets the commands, and the one before is back when it goes', () => {
  const { relay, handle, log } = manualRelay();
  const named = (name) => ({ show: () => log.push(name) });
  const [first, middle] = [named('first'), named('middle')];
  const controller = new AbortController();
  handle(Toast, first);
  const twice = [handle(Toast, middle), handle(Toast, middle)];
  handle(Toast, named('last'), { signal: controller.signal });
  handle(Toast, named('never'), { signal: AbortSignal.abort() });
  const steps = [
    () => {},
    () => controller.abort(),
    twice[1].dispose,
    twice[1].dispose,
    () => relay.unregister(Toast, middle),
  ];
  for (const step of steps) {
    step();
    relay.proxy(Toast).show();
  }
  expect(log).toEqual(['last', 'middle', 'middle', 'middle', 'first']);
  relay.unregister(Toast);
  expect(relay.isRegistered(Toast)).toBe(false);
});

test('a frame runs commands until its budget is spent, and at least one', () => {
  const { relay, handle, clock, log } = manualRelay();
  burst(relay, Toast, 10);
  handle(Toast, { show: (n) => [log.push(n), (clock.time += n < 3 ? 2 : 50)] });
  clock.runFrame();
  expect(log).toEqual([0, 1, 2]);
  clock.runFrame();
  expect(log).toEqual([0, 1, 2, 3]);
});

test('the budget holds even if a test has frozen the wall clock', () => {
  const { relay, handle, clock, log } = manualRelay({ maxQueueSize: 1000 });
  clock.now = () => 0;
  burst(relay, Toast, 1000);
  handle(Toast, { show: () => log.push(clock.time++) });
  clock.runFrame();
  expect(log.length).toBeLessThan(100);
});

test('each command runs on the implementation that is live at that instant', () => {
  const { relay, handle, clock, log } = manualRelay();
  burst(relay, Toast, 2);
  burst(relay, Nav, 1);
  const registration = handle(Toast, { show: () => registration.dispose() });
  handle(Nav);
  clock.runFrame();
  expect([log, relay.getPendingCount(Toast)]).toEqual([[0], 1]);
});

test('a full queue keeps a critical command and drops the low newcomer', () => {
  const { relay, handle, clock, log } = manualRelay({ maxQueueSize: 1 });
  relay.dispatch(Toast, (toast) => toast.show('disk full'), { priority: ActionPriority.CRITICAL });
  relay.dispatch(Toast, (toast) => toast.show('tip'), { priority: ActionPriority.LOW });
  handle(Toast);
  clock.advance(0);
  expect(log).toEqual(['disk full']);
});

test('an expired command makes room before a live one is evicted', () => {
  const { relay, clock, listen, dropReasons } = manualRelay({ maxQueueSize: 2 });
  listen();
  relay.proxy(Toast).show('live');
  relay.proxy(Toast, { expiryMs: 10 }).show('stale');
  clock.time += 20;
  relay.proxy(Toast).show('new');
  expect(dropReasons()).toEqual(['expired']);
});

test('a burst survives a remount within one task, and is trimmed after a longer absence', () => {
  const { relay, handle, clock } = manualRelay({ maxQueueSize: 3 });
  relay.proxy(Toast).show('waits');
  const first = handle(Toast);
  burst(relay, Toast, 9);
  first.dispose();
  burst(relay, Toast, 5);
  const second = handle(Toast);
  expect(relay.getPendingCount(Toast)).toBe(15);
  second.dispose();
  clock.advance(0);
  expect(relay.getMetrics()).toMatchObject({ pending: 3, dropped: 12 });
});

test('past maxBacklog the lowest priority goes, and onError hears once until the backlog has drained', () => {
  const { relay, handle, clock, errors, log } = manualRelay({ maxBacklog: 3 });
  burst(relay, Nav, 2, { priority: 0 });
  burst(relay, Toast, 4);
  expect(errors.map(({ code }) => code)).toEqual(['backlog-full']);
  handle(Toast);
  clock.advance(0);
  expect(log).toEqual([1, 2, 3]);
  burst(relay, Nav, 5);
  expect(errors).toHaveLength(2);
});

test('an expired command is dropped within a second with no further call, and then the relay is idle', () => {
  const { relay, clock, listen, dropReasons } = manualRelay({ actionExpiryMs: 5000 });
  listen();
  expect(clock.isIdle).toBe(true);
  relay.proxy(Toast).show();
  clock.advance(4999);
  expect(dropReasons()).toEqual([]);
  clock.advance(1000);
  expect(dropReasons()).toEqual(['expired']);
  expect(clock.isIdle).toBe(true);
});

test('a command that expires during a frame does not run', () => {
  const { relay, handle, clock, log } = manualRelay();
  burst(relay, Toast, 2, { expiryMs: 2 });
  handle(Toast, { show: (n) => [log.push(n), (clock.time += 3)] });
  clock.runFrame();
  expect([log, relay.getMetrics().expired]).toEqual([[0], 1]);
});

test('new limits apply to what already waits', () => {
  const { relay, clock } = manualRelay();
  burst(relay, Toast, 5);
  relay.configure({ maxQueueSize: 2 });
  expect(relay.getPendingCount(Toast)).toBe(2);
  clock.advance(100);
  relay.configure({ actionExpiryMs: 50 });
  expect(relay.getPendingCount(Toast)).toBe(0);
});

test('a held feature counts as absent while the page is hidden', () => {
  const { relay, handle, clock, log } = manualRelay();
  handle(Held);
  handle(Toast);
  clock.hidden = true;
  relay.proxy(Held).show('held');
  relay.proxy(Toast).show('delivered');
  clock.advance(1000);
  expect([log, relay.isRegistered(Held)]).toEqual([['delivered'], false]);
  clock.hidden = false;
  clock.advance(200);
  expect(log).toEqual(['delivered', 'held']);
});

test('flush waits for what can run and came before it, and for nothing else', async () => {
  const { relay, handle, clock, log } = manualRelay({ frameBudgetMs: 0 });
  relay.proxy(Nav).show('has no implementation');
  relay.proxy(Toast, { priority: 0 }).show('before');
  handle(Toast);
  relay.flush().then(() => log.push('flushed'));
  relay.proxy(Toast).show('later, but more urgent');
  relay.proxy(Toast, { priority: 0 }).show('later');
  for (let frame = 0; frame < 3; frame++) {
    await settle();
    clock.runFrame();
  }
  expect(log).toEqual(['later, but more urgent', 'before', 'flushed', 'later']);
});

test('flush outlasts a remount, but not a departure', async () => {
  const { relay, handle, clock, log } = manualRelay();
  relay.proxy(Toast).show('waits');
  const first = handle(Toast);
  relay.flush().then(() => log.push('flushed'));
  first.dispose();
  const second = handle(Toast);
  await settle();
  expect(log).toEqual([]);
  second.dispose();
  clock.advance(0);
  await settle();
  expect(log).toEqual(['flushed']);
});

test('an onDrop may dispatch and clear while its relay is dropping', () => {
  const { relay, handle, log } = manualRelay();
  handle(Nav);
  const onDrop = (reason) => [relay.clearQueue(Toast), relay.proxy(Nav).show(reason)];
  burst(relay, Toast, 3, { onDrop });
  relay.clearQueue(Toast);
  expect(log).toEqual(['cleared', 'cleared', 'cleared']);
  expect(relay.getMetrics(Toast)).toMatchObject({ dispatched: 3, dropped: 3, pending: 0 });
});
