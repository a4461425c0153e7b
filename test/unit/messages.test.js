import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { PROTOCOL_VERSION } from '../../src/common/wire/protocol.ts';
import { PROTOCOL_VERSION as FORGED_VERSION } from '../support/protocol.js';
import { Nav, Toast } from '../support/features.js';
import { manualChannel, manualRelay, settle } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';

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
  page.clock.advance(0);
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

/** Damages one of the messages that are on their way to `side`, and delivers it. */
async function deliverDamaged(channel, side, which, where, value) {
  const message = channel[side].inbound[which % channel[side].inbound.length];
  const places = placesIn(message);
  const [holder, key] = places[where % places.length];
  holder[key] = value;
  channel[side].receive(structuredClone(message));
  await settle();
}

function expectNoHarm(errors) {
  expect(errors.every(({ name }) => name === 'KRelayError')).toBe(true);
  expect(Object.keys(Object.prototype)).toEqual([]);
}

test('no damaged message makes the page throw, and a reported one changes nothing', async () => {
  const property = fc.asyncProperty(fc.nat(), fc.nat(), junk, async (...damage) => {
    const { relay, clock, errors, channel } = await midConversation();
    const before = relay.getMetrics();
    await deliverDamaged(channel, 'page', ...damage);
    if (errors.length) expect(relay.getMetrics()).toEqual(before);
    clock.advance(0);
    expect(Object.values(relay.getMetrics()).every(Number.isFinite)).toBe(true);
    expectNoHarm(errors);
  });
  await fc.assert(property, seededRuns(1500));
});

/** A worker with a message of each kind on its way to it, and a list of all that those can make it do. */
async function workerWithMail() {
  const { relay, clock, errors, handle } = manualRelay();
  const [worker, channel, effects] = [createWorkerRelay('default'), manualChannel(), []];
  const note = (what) => () => effects.push(what);
  worker.configure({ onError: (error) => errors.push(error) });
  handle(Toast, { call: (callback) => callback(new Error()) });
  const connection = relay.connect(channel.page);
  worker.connect(channel.worker);
  await channel.drain();
  worker.proxy(Toast).call(note('called'), new Date(0));
  worker.proxy(Nav, { sticky: false, onDrop: note('dropped') }).show();
  worker.isRegistered(Toast).then(note('answered'), note('rejected'));
  while (channel.page.inbound.length) await channel.page.step();
  clock.advance(0);
  connection.close();
  relay.connect(channel.page);
  return { errors, channel, effects };
}

test('no damaged message makes the worker throw, and a reported one changes nothing', async () => {
  const undamaged = await workerWithMail();
  await undamaged.channel.drain();
  expect(undamaged.effects.toSorted()).toEqual(['answered', 'called', 'dropped']);

  let reported = 0;
  const property = fc.asyncProperty(fc.nat(), fc.nat(), junk, async (...damage) => {
    const { errors, channel, effects } = await workerWithMail();
    const posted = channel.page.inbound.length;
    await deliverDamaged(channel, 'worker', ...damage);
    expectNoHarm(errors);
    if (!errors.length) return;
    reported++;
    expect([effects, channel.page.inbound.length]).toEqual([[], posted]);
  });
  await fc.assert(property, seededRuns(1500));
  expect(reported).toBeGreaterThan(seededRuns(1500).numRuns / 3);
});

test("random envelopes are reported, and the app's own messages are not", async () => {
  const { relay, errors, channel } = await midConversation();
  const before = relay.getMetrics();
  const property = fc.property(junk, fc.constantFrom('page', 'worker'), (value, side) => {
    channel[side].receive(value);
    channel[side].receive({ krelay: PROTOCOL_VERSION, scope: 'default', message: value });
    channel[side].receive({
      krelay: PROTOCOL_VERSION,
      scope: 'default',
      message: { kind: 'batch', runs: value },
    });
    expect(errors.splice(0).map(({ code }) => code)).toEqual(['bad-message', 'bad-message']);
  });
  fc.assert(property, seededRuns(500));
  expect(relay.getMetrics()).toEqual(before);
});

test.each(['constructor', '__proto__', 'toString', '__defineGetter__'])(
  'a forged command does not reach %s',
  async (name) => {
    const { clock, errors, channel } = await midConversation();
    const [message] = channel.page.inbound;
    message.message.runs[0].columns.signatures[0].method = name;
    channel.page.receive(message);
    clock.advance(0);
    expect(errors.map(({ code, method }) => [code, method])).toEqual([['missing-method', name]]);
  },
);

test('a forged callback cannot be planted on a prototype', async () => {
  const { errors, channel } = await midConversation();
  const message = channel.page.inbound[1];
  const [slot] = message.message.runs[0].options.slots;
  slot.key = '__proto__';
  channel.page.receive(message);
  expect([errors.map(({ code }) => code), Object.getPrototypeOf(slot.holder)]).toEqual([
    ['bad-message'],
    Object.prototype,
  ]);
});

test('the contract suites forge messages of the current protocol', () =>
  expect(FORGED_VERSION).toBe(PROTOCOL_VERSION));
