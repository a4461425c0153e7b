import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { transfer } from 'krelay';
import { observable } from 'mobx';
import { Temporal } from 'temporal-polyfill/implementation';
import { expect, onTestFinished, test, vi } from 'vitest';
import { reactive } from 'vue';
import { createReplacer } from '../../src/common/arguments/replace-deep.ts';
import { snapshot } from '../../src/common/arguments/snapshot.ts';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Line, Parcel, RushOrder } from '../support/classes.js';
import { Price } from '../support/undeclared.js';
import { Toast } from '../support/features.js';
import { manualChannel, manualRelay } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';

const copy = (...args) =>
  snapshot({ feature: 'toast', method: 'show' }, args, {
    isReference: (value) => typeof value === 'function',
  });

const key = fc.oneof(fc.string(), fc.constantFrom('__proto__', 'toJSON', '0'));
const anyValue = fc.oneof(
  fc.jsonValue({ stringUnit: 'binary' }),
  fc.anything({
    key,
    withBigInt: true,
    withBoxedValues: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
    withSparseArray: true,
    values: [
      fc.double(),
      fc.string(),
      fc.constantFrom(undefined, null, -0, '\ud800'),
      fc.date({ noInvalidDate: true }),
    ],
  }),
);

/** Makes containers of `values` point at each other, for shared references, cycles and named array properties. */
function entangle(values, links) {
  const containers = values.filter((value) => Array.isArray(value) || value?.constructor === Object);
  for (const [from, to] of containers.length ? links : []) {
    containers[from % containers.length][`link${to}`] = containers[to % containers.length];
  }
  return values;
}

/** For each object met on a walk, the number under which it was first met. */
function sharing(value, met = new Map(), trail = []) {
  if (Object(value) !== value) return trail;
  trail.push(met.get(value) ?? -1);
  if (met.has(value)) return trail;
  met.set(value, met.size);
  const children = value instanceof Map || value instanceof Set ? [...value].flat() : Object.values(value);
  for (const child of children) sharing(child, met, trail);
  return trail;
}

const anyArgs = fc
  .tuple(fc.array(anyValue, { maxLength: 4 }), fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 2 }))
  .map(([values, links]) => entangle(structuredClone(values), links));

test('whichever way they travel, commands arrive in order with what structuredClone would have made', async () => {
  const command = fc.record({
    feature: fc.constantFrom('a', 'b', 'c'),
    method: fc.constantFrom('x', 'y'),
    args: anyArgs,
  });
  const property = fc.asyncProperty(fc.array(command, { maxLength: 30, size: 'max' }), async (commands) => {
    const { relay, handle, clock, log } = manualRelay();
    const channel = manualChannel();
    const worker = createWorkerRelay('default');
    for (const name of ['a', 'b', 'c']) {
      const logAs =
        (method) =>
        (...args) =>
          log.push({ feature: name, method, args });
      handle({ name }, { x: logAs('x'), y: logAs('y') });
    }
    relay.connect(channel.page);
    worker.connect(channel.worker);
    for (const { feature, method, args } of commands) worker.proxy({ name: feature })[method](...args);
    await channel.drain();
    clock.advance(0);
    const expected = structuredClone(commands);
    expect(isDeepStrictEqual(log, expected)).toBe(true);
    expect(sharing(log)).toEqual(sharing(expected));
  });
  await fc.assert(property, seededRuns(150));
});

/** Puts declared instances in place of some plain objects and arrays, wherever those stand. */
function withInstances(args, picks) {
  const made = new Map();
  const replacementOf = (value) => made.get(value) ?? value;
  const replace = createReplacer(replacementOf, (value) => {
    const pick = picks[made.size % picks.length];
    if (Object.getPrototypeOf(value) !== Object.prototype) return;
    made.set(value, pick === 'fields' ? Object.setPrototypeOf(value, Line.prototype) : value);
    // An object in a cycle must stay what its own members refer to.
    if (pick === 'converted' && !Object.keys(value).some((key) => key.startsWith('link')))
      made.set(value, new Parcel(value));
  });
  return replace(args);
}

test('declared instances arrive as they were, with what they share and their cycles', async () => {
  const picks = fc.array(fc.constantFrom('plain', 'fields', 'converted'), { minLength: 1 });
  const property = fc.asyncProperty(anyArgs, picks, async (values, picks) => {
    const { relay, handle, clock, log } = manualRelay();
    const [channel, worker, args] = [
      manualChannel(),
      createWorkerRelay('default'),
      withInstances(values, picks),
    ];
    handle(Toast, { show: (...arrived) => log.push(arrived) });
    relay.connect(channel.page);
    worker.connect(channel.worker);
    worker.proxy(Toast).show(...args);
    await channel.drain();
    clock.advance(0);
    expect(isDeepStrictEqual(log, [args])).toBe(true);
    expect(sharing(log)).toEqual(sharing([args]));
  });
  await fc.assert(property, seededRuns(500));
});

test('a reference is still shared among many objects', () => {
  const items = Array.from({ length: 100 }, () => ({}));
  const { args, json } = copy(items, items[99]);
  expect([args[0][99] === args[1], json]).toEqual([true, false]);
});

test('reactive proxies are unwrapped, and a getter is read once', () => {
  let reads = 0;
  const state = reactive({ list: [{ n: 1 }], tags: new Set(['a']), byId: new Map([[1, { n: 2 }]]) });
  const counter = Object.defineProperty({}, 'count', { enumerable: true, get: () => ++reads });
  expect(structuredClone(copy(state, counter).args)).toEqual([
    { list: [{ n: 1 }], tags: new Set(['a']), byId: new Map([[1, { n: 2 }]]) },
    { count: 1 },
  ]);
});

test('what a plain object inherits is not copied', () => {
  Object.prototype.extra = () => {};
  const local = copy({ own: 1 });
  delete Object.prototype.extra;
  expect(local).toEqual({ args: [{ own: 1 }], json: true, bytes: 32 });
});

test('a function that stands in several places is one callback', () => {
  const [open, close] = [() => {}, () => {}];
  const { references, slots } = copy({ open, close }, [close, open]);
  expect(references).toEqual([open, close]);
  expect(slots.map(({ index }) => index)).toEqual([0, 1, 1, 0]);
});

test("another realm's plain object may hold a callback", () => {
  expect(copy(runInNewContext('({ run() {} })')).references).toHaveLength(1);
});

test.each([
  [{ a: [Symbol()] }, 'argument 1 at .a[0] is a Symbol'],
  [{ pending: Promise.resolve() }, 'argument 1 at .pending is a Promise'],
  [new Set([() => {}]), 'argument 1 at [0] is a Function'],
  [{ line: Object.assign(new Line(1), { greet() {} }) }, 'argument 1 at .line.greet is a Function'],
  [{ bytes: transfer(new Uint8Array(1), [{}]) }, 'argument 1 at .bytes cannot be moved'],
])('what cannot be sent is named by its path: %#', (value, message) => {
  expect(() => copy(value)).toThrow(
    expect.objectContaining({ code: 'unsendable', message: expect.stringContaining(message) }),
  );
});

class Tagged {
  digits = [1];
  get [Symbol.toStringTag]() {
    return 'Tagged';
  }
}

test.each([
  [Temporal.PlainDate.from('2026-12-24'), /is a Temporal\.PlainDate, .* Pass its toJSON\(\) instead/],
  [
    new Price(),
    /is a Price, whose class is not declared.*defineClass\('Price', Price, \{ toData, fromData }\)/,
  ],
  [new RushOrder(1), /is a RushOrder, .*defineClass\('RushOrder', RushOrder\)/],
  [new Tagged(), /is a Tagged, /],
  [Buffer.from('tea'), /is a Buffer, /],
  [new (class Idle {})(), /is a Idle, /],
  [
    new (class Idle {
      // It waits until this.#job is there.
    })(),
    /is a Idle, /,
  ],
  [Object.create({ theme: 'dark' }), /inherits from another object/],
  [new URL('http://localhost/'), /is a URL, .* Pass its href instead/],
  [new Headers({ accept: 'text/html' }), /is a Headers/],
  [Promise.resolve(), /is a Promise, .* Await it first/],
  [new Map().values(), /is an iterator\. Pass an array/],
  [(function* () {})(), /is an iterator\. Pass an array/],
  [(async function* () {})(), /is an iterator\. Pass an array/],
])(
  'an instance of an undeclared class is refused with its path, and left out of an error: %#',
  (value, message) => {
    expect(() => copy({ rows: [new Map([[1, value]])] })).toThrow(
      /argument 1 at \.rows\[0]\[0]\[1] (is a|inherits)/,
    );
    expect(() => copy(value)).toThrow(message);
    const [fields] = copy(Object.assign(new Error('late'), { value, code: 7 })).args;
    expect([fields.code, 'value' in fields]).toEqual([7, false]);
  },
);

test('a call that throws detaches nothing', () => {
  const buffer = new ArrayBuffer(4);
  expect(() => copy(transfer(buffer, [buffer]), new WeakMap())).toThrow(/argument 2 is a WeakMap/);
  expect(buffer.byteLength).toBe(4);
});

test('a transfer mark holds for one call', () => {
  const holder = { buffer: new ArrayBuffer(4) };
  expect(copy(transfer(holder, [holder.buffer])).transfers).toHaveLength(1);
  holder.buffer = new ArrayBuffer(2);
  expect([copy(holder).transfers, holder.buffer.byteLength]).toEqual([undefined, 2]);
});

test("a store's own Map and Set arrive as the real ones", () => {
  const state = observable({ byId: new Map([[1, { n: 2 }]]), tags: new Set(['a']), list: [1] });
  expect(structuredClone(copy(state).args)).toEqual([
    { byId: new Map([[1, { n: 2 }]]), tags: new Set(['a']), list: [1] },
  ]);
});

test('debug mode warns of a small view that takes a large buffer along, unless that is moved', () => {
  vi.spyOn(console, 'log').mockImplementation(() => {});
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const relay = createWorkerRelay('default');
  relay.configure({ debugMode: true });
  const moved = new Uint8Array(new ArrayBuffer(4 << 20), 0, 16);
  relay.proxy(Toast).show(transfer(moved, [moved.buffer]), new Uint8Array(4 << 20));
  relay.proxy(Toast).show(new Uint8Array(new WebAssembly.Memory({ initial: 512 }).buffer, 0, 16));
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/33554432 bytes.*slice/)]]);
});

test('with no structuredClone, a snapshot is still what that would have made', () => {
  const clone = structuredClone;
  const values = fc.sample(anyArgs, seededRuns(300));
  vi.stubGlobal('structuredClone', undefined);
  onTestFinished(() => vi.unstubAllGlobals());
  for (const args of values) expect(isDeepStrictEqual(clone(copy(...args).args), args)).toBe(true);
  const bytes = new Uint8Array([1, 2]);
  const [copied, view] = copy(bytes, new DataView(bytes.buffer, 1)).args;
  expect([copied.buffer === view.buffer, copied.buffer === bytes.buffer, view.getUint8(0)]).toEqual([
    true,
    false,
    2,
  ]);
});
