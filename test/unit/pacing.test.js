import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { manualChannel, manualRelay, settle } from '../support/manual-relay.js';
import { nextTask, range } from '../support/waiting.js';

let worker, channel;
beforeEach(async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  worker = createWorkerRelay('default');
  channel = manualChannel();
  manualRelay().relay.connect(channel.page);
  worker.connect(channel.worker);
  await channel.drain();
});
afterEach(() => vi.useRealTimers());

const send = (count) => range(count).forEach((n) => worker.proxy(Toast).show(n));
const posts = () => channel.page.inbound.length;
const countSent = () =>
  channel.page.inbound
    .flatMap(({ message }) => message.runs)
    .reduce((sum, run) => sum + run.columns.count, 0);

/** The first command after a pause, and the start of the burst that follows it. */
const AT_ONCE = 1 + 128;

test('the start of a burst goes at once, and its tail in one message when the worker yields', async () => {
  send(1000);
  expect(posts()).toBe(AT_ONCE);
  await settle();
  expect(posts()).toBe(AT_ONCE + 1);
  send(128);
  expect(posts()).toBe(AT_ONCE + 1 + 128);
});

test.each([
  [4, 1 + 16],
  [25, AT_ONCE],
])('a pause of %i ms ends a flood, even if the worker never yields', (ms, atOnce) => {
  send(1000);
  vi.advanceTimersByTime(ms);
  send(1000);
  expect(posts()).toBe(AT_ONCE + atOnce);
});

test('bursts that are within the allowance all go at once, however short their pauses', () => {
  for (let burst = 0; burst < 3; burst++) {
    send(100);
    vi.advanceTimersByTime(4);
  }
  expect(posts()).toBe(300);
});

test('a long burst is posted as it goes', () => {
  send(AT_ONCE + 4);
  for (let ms = 0; ms < 8; ms++) {
    vi.advanceTimersByTime(1);
    send(1);
  }
  expect(posts()).toBe(AT_ONCE + 1);
  send(20_000);
  expect(posts()).toBe(AT_ONCE + 5);
});

test('a prompt after a flood of lines goes at once, and takes the lines along', () => {
  send(1000);
  worker.proxy(Toast).ask();
  expect([posts(), countSent()]).toEqual([AT_ONCE + 1, 1001]);
});

test('flush posts the tail at once', () => {
  send(1000);
  worker.flush();
  expect(channel.page.inbound.slice(AT_ONCE).map(({ message }) => message.kind)).toEqual(['batch', 'flush']);
});

test.each([1, 20, 3000])('a loop with %i microtasks between its commands is still batched', async (count) => {
  for (const n of range(600)) {
    worker.proxy(Toast).show(n);
    for (let wait = 0; wait < count; wait++) await null;
  }
  // The first microtask after the start might have been the end of the loop.
  expect(posts()).toBe(2 * AT_ONCE);
  await nextTask();
  expect([posts(), countSent()]).toEqual([2 * AT_ONCE + 1, 600]);
});

test('a new task may post the first command of each method, however soon it follows a flood', async () => {
  for (const n of range(1000)) await worker.proxy(Toast).show(n);
  await nextTask();
  send(2);
  expect(countSent()).toBe(1001);
});
