import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Nav, Toast } from '../support/features.js';
import { manualChannel, manualRelay, SEED, settle } from '../support/manual-relay.js';

/** A connected pair, with real messages on their way in both directions. */
async function midConversation() {
  const page = manualRelay();
  const worker = createWorkerRelay('default');
  const channel = manualChannel();
  worker.configure({ onError: (error) => page.errors.push(error) });
  page.handle(Toast, { show: (value) => page.log.push(value), call: (callback) => callback?.(1) });
  const connection = page.relay.connect(channel.page);
  worker.connect(channel.worker);
  worker.proxy(Toast).call(() => {});
  await channel.drain();
  page.host.advance(0);
  worker.proxy(Toast).show({ a: [1] });
  worker.proxy(Nav, { coalesce: 'key', expiryMs: 9 }).show({ run() {} }, new Date(0));
  worker.proxy(Nav, { signal: AbortSignal.abort() }).show();
  worker.clearQueue(Nav);
  await settle();
  return { ...page, worker, channel, connection };
}

function placesIn(value, places = []) {
  if (Object(value) !== value || places.some(([holder]) => holder === value)) return places;
  for (const key of Object.keys(value)) {
    places.push([value, key]);
    placesIn(value[key], places);
  }
  return places;
}

const junk = fc.oneof(
  fc.anything({ withSparseArray: true, withBigInt: true, withMap: true }),
  fc.constantFrom(
    '__proto__',
    'constructor',
    'HANDLER',
    'SET',
    'RELEASE',
    -1,
    1e99,
    NaN,
    '[',
    '[1]',
    'null',
    null,
  ),
);

test.each(['page', 'worker'])(
  'no damaged message makes the %s throw, and a reported one changes nothing',
  async (side) => {
    const property = fc.asyncProperty(fc.nat(), fc.nat(), junk, async (which, where, value) => {
      const { relay, host, errors, channel } = await midConversation();
      const message = channel[side].inbound[which % channel[side].inbound.length];
      const places = placesIn(message);
      const [holder, key] = places[where % places.length];
      holder[key] = value;
      const before = relay.getMetrics();
      channel[side].receive(structuredClone(message));
      await settle();
      if (errors.length) expect(relay.getMetrics()).toEqual(before);
      host.advance(0);
      expect(Object.values(relay.getMetrics()).every(Number.isFinite)).toBe(true);
      expect(errors.every(({ name }) => name === 'KRelayError')).toBe(true);
      expect(Object.keys(Object.prototype)).toEqual([]);
    });
    await fc.assert(property, { seed: SEED, numRuns: 1500 });
  },
);

test("random envelopes are reported, and the app's own messages are not", async () => {
  const { relay, errors, channel } = await midConversation();
  const before = relay.getMetrics();
  const property = fc.property(junk, fc.constantFrom('page', 'worker'), (value, side) => {
    channel[side].receive(value);
    channel[side].receive({ krelay: 2, scope: 'default', message: value });
    channel[side].receive({ krelay: 2, scope: 'default', message: ['batch', value] });
    expect(errors.splice(0).map(({ code }) => code)).toEqual(['bad-message', 'bad-message']);
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
  expect(relay.getMetrics()).toEqual(before);
});

test.each(['constructor', '__proto__', 'toString', '__defineGetter__'])(
  'a forged command does not reach %s',
  async (name) => {
    const { host, errors, channel } = await midConversation();
    const [message] = channel.page.inbound;
    message.message[1][0][6][0][0] = name;
    channel.page.receive(message);
    host.advance(0);
    expect(errors.map(({ code, method }) => [code, method])).toEqual([['missing-method', name]]);
  },
);

test('a forged callback cannot be planted on a prototype', async () => {
  const { errors, channel } = await midConversation();
  const message = channel.page.inbound[1];
  const [slot] = message.message[1][0][8][4];
  slot[1] = '__proto__';
  channel.page.receive(message);
  expect([errors.map(({ code }) => code), Object.getPrototypeOf(slot[0])]).toEqual([
    ['bad-message'],
    Object.prototype,
  ]);
});
