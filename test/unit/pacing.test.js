import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { manualChannel, manualRelay, settle } from '../support/manual-relay.js';
import { range } from '../support/waiting.js';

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

test('sixteen commands go at once, and the tail of a burst in one message when the worker yields', async () => {
  send(100);
  expect(posts()).toBe(16);
  await settle();
  expect(posts()).toBe(17);
  send(16);
  expect(posts()).toBe(33);
});

test('a pause ends a burst, even if the worker never yields', () => {
  send(100);
  vi.advanceTimersByTime(4);
  send(16);
  expect(posts()).toBe(32);
});

test('a long burst is posted as it goes', () => {
  send(20);
  for (let ms = 0; ms < 8; ms++) {
    vi.advanceTimersByTime(1);
    send(1);
  }
  expect(posts()).toBe(17);
  send(20_000);
  expect(posts()).toBe(21);
});

test('flush posts the tail at once', () => {
  send(100);
  worker.flush();
  expect(channel.page.inbound.slice(16).map(({ message }) => message[0])).toEqual([
    'batch',
    'flush',
  ]);
});

test('a loop that awaits settled promises is still batched', async () => {
  for (const n of range(1000)) await worker.proxy(Toast).show(n);
  await settle();
  expect(posts()).toBe(17);
});
