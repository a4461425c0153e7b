// The worker's differ against the page's reader, with no link between.
import { serialize } from 'node:v8';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { systemClock } from '../../src/common/clock.ts';
import { PatchReader } from '../../src/model/page/state/patch-reader.ts';
import { RowIndex } from '../../src/model/page/state/row-index.ts';
import { Differ } from '../../src/model/worker/state/differ.ts';
import { Line, Order, Parcel } from '../support/classes.js';
import { seededRuns } from '../support/seed.js';
import { shapeOf } from '../support/shape.js';
import { range } from '../support/waiting.js';

function createMirror() {
  const [differ, reader] = [new Differ('it', systemClock, take), new PatchReader('it', new RowIndex())];
  const mirror = { differ, bytes: 0, made: 0, released: 0 };
  function take(slices) {
    mirror.bytes += serialize(slices).length;
    for (const { kinds, released } of slices)
      [(mirror.made += kinds.length), (mirror.released += released.length)];
    if (!slices.length) return;
    const steps = reader.read(structuredClone(slices));
    let step = steps.next();
    while (!step.done) step = steps.next();
    if (step.value) [mirror.state] = step.value;
  }
  mirror.send = (state) => {
    mirror.bytes = 0;
    differ.send(state);
    return mirror.state;
  };
  mirror.sweep = () => differ.sweep();
  return mirror;
}

const rowsOf = (length, from = 0) =>
  range(length).map((n) => ({ id: from + n, tags: ['a'], at: new Date(n) }));

test('patches turn any state into any other, with its keys in order, and leave the old one alone', () => {
  const key = fc.constantFrom('a', 'id', '1', '__proto__');
  const values = [
    fc.constantFrom(0, -0, NaN, 'x', null, undefined, 1n, 'y'.repeat(300), 'y'.repeat(310)),
    fc.constantFrom(0, 1, -8.64e15).map((n) => new Date(n)),
    fc.uint8Array({ maxLength: 1, max: 1 }),
  ];
  const data = fc
    .anything({ key, values, withMap: true, withSet: true, withSparseArray: true, maxDepth: 3 })
    .map((it) => structuredClone(it));
  const FORMS = [
    (fields) => fields,
    (fields) => Object.setPrototypeOf(fields, Line.prototype),
    (fields) => Object.setPrototypeOf(fields, Order.prototype),
    (fields) => new Parcel(fields),
    (fields) => Object.assign([fields.a], { id: fields.id }),
  ];
  const formed = (value) =>
    fc
      .tuple(fc.constantFrom(...FORMS), fc.record({ a: value, id: fc.nat(1) }))
      .map(([form, it]) => form({ ...it }));
  const few = fc.constantFrom(0, 'x');
  const state = fc.oneof(data, formed(data), fc.array(formed(fc.oneof(few, formed(few))), { maxLength: 3 }));
  const property = fc.property(fc.array(state, { minLength: 2, maxLength: 4 }), (states) => {
    const mirror = createMirror();
    const mirrored = [...states, states[0]].map((next) => (mirror.sweep(), mirror.send(next)));
    expect(mirrored.map((state) => shapeOf(state))).toEqual(
      [...states, states[0]].map((state) => shapeOf(state)),
    );
  });
  fc.assert(property, seededRuns(2000));
});

const COLLECTIONS = {
  array: (rows) => [...rows],
  set: (rows) => new Set(rows),
  map: (rows) => new Map(rows.map((row) => [row.id, row])),
  object: (rows) => Object.fromEntries(rows.map((row) => [`row ${row.id}`, row])),
  named: (rows) => Object.assign([...rows], { columns: ['id'] }),
  instance: (rows) => Object.assign(new Order(1), rows),
  numbers: (rows) => rows.map(({ id }) => id % 7),
};

/** Freezes all that a value holds, as Immer does. */
function freezeDeeply(value) {
  if (Object.isFrozen(value)) return value;
  Object.freeze(value);
  for (const item of value.values?.() ?? Object.values(value)) freezeDeeply(item);
  return value;
}

test('rows may be frozen or edited in place, move between any collections, be copied, leave and return', () => {
  const CHANGES = ['edit', 'editInPlace', 'cut', 'all', 'reverse', 'rotate', 'refetch', 'sweep', 'earlier'];
  const step = fc.record({
    kind: fc.constantFrom(...Object.keys(COLLECTIONS)),
    change: fc.constantFrom(...CHANGES, 'copySelected', 'copySelected', 'keep', 'keep'),
    freezes: fc.constantFrom('nothing', 'nothing', 'the top', 'a row', 'all'),
    at: fc.oneof(fc.nat(2), fc.nat(80)),
  });
  const property = fc.property(fc.array(step, { maxLength: 25, size: 'max' }), (steps) => {
    const mirror = createMirror();
    const all = range(80).map((id) => ({ id, tags: ['a'], ...(id % 40 === 39 && { at: new Date(id) }) }));
    for (const row of [all[1], all[50]]) Object.setPrototypeOf(row, Line.prototype);
    const states = [{ selected: all[0], rows: all }];
    let rows = all;
    for (const { kind, change, freezes, at } of steps) {
      if (change === 'edit') rows = rows.map((row, index) => (index === at ? { ...row, edited: at } : row));
      if (change === 'editInPlace') {
        for (const list of [rows, all]) Reflect.set(list[at]?.tags ?? {}, 0, states.length);
        all[39].at.setTime(states.length);
      }
      if (change === 'cut') rows = rows.toSpliced(at, 20);
      if (change === 'all') rows = all;
      if (change === 'reverse') rows = rows.toReversed();
      if (change === 'rotate') rows = [...rows.slice(at), ...rows.slice(0, at)];
      if (change === 'refetch') rows = structuredClone(rows);
      if (change === 'sweep') mirror.sweep();
      const last = states.at(-1);
      const state = {
        earlier: states[at % states.length],
        copySelected: { ...last, selected: structuredClone(last.selected) },
        keep: { ...last, selected: rows[at] },
        editInPlace: last,
      }[change] ?? { selected: rows[at], rows: COLLECTIONS[kind](rows) };
      if (freezes === 'the top') Object.freeze(state);
      if (freezes === 'a row') freezeDeeply(rows[at]);
      if (freezes === 'all') [state.rows, state.selected, state].forEach(freezeDeeply);
      states.push(state);
      expect(shapeOf(mirror.send(state))).toEqual(shapeOf(state));
    }
  });
  fc.assert(property, seededRuns(600));
});

test('what is deeply frozen is not read again, and what is only frozen on top is', () => {
  const reads = [];
  const watched = (name, value) =>
    new Proxy(value, { ownKeys: (target) => (reads.push(name), Reflect.ownKeys(target)) });
  const mirror = createMirror();
  const late = { n: 0 };
  let count = 0;
  const rows = Object.freeze([
    watched('frozen', freezeDeeply({ tags: [] })),
    watched('frozen later', late),
    watched('open within', Object.freeze({ tags: [] })),
    watched('with a date', freezeDeeply({ at: new Date(0) })),
    watched(
      'with a getter',
      Object.freeze(Object.defineProperty({}, 'count', { enumerable: true, get: () => count })),
    ),
  ]);
  mirror.send({ rows });
  Object.freeze(Object.assign(late, { n: 1 }));
  mirror.send({ rows, turn: 1 });
  reads.length = 0;
  count++;
  const { rows: shown } = mirror.send({ rows, turn: 2 });
  expect([...new Set(reads)].sort()).toEqual(['open within', 'with a date', 'with a getter']);
  expect([shown[1], shown[4]]).toEqual([{ n: 1 }, { count: 1 }]);
});

test('a frozen list that returns does not hold the copy that has taken the place of its row', () => {
  const mirror = createMirror();
  const list = freezeDeeply([{ n: 1 }]);
  const copy = { n: 1 };
  mirror.send({ list, selected: list[0] });
  mirror.send({ selected: copy });
  const state = mirror.send({ list, selected: copy });
  expect(state.list).not.toContain(state.selected);
});

test.each(['array', 'map', 'object'])(
  'rows in an %s that were fetched again, with one more, cost that one',
  (kind) => {
    const mirror = createMirror();
    const rowsIn = (state) => (state instanceof Map ? [...state.values()] : Object.values(state));
    const before = new Set(rowsIn(mirror.send(COLLECTIONS[kind](rowsOf(10_000)))));
    const after = rowsIn(mirror.send(COLLECTIONS[kind]([{ id: -1 }, ...rowsOf(10_000)])));
    expect(after.filter((row) => !before.has(row))).toEqual([{ id: -1 }]);
    expect(mirror.bytes).toBeLessThan(400);
  },
);

test('two equal objects of the store stay two on the page', () => {
  const mirror = createMirror();
  const draft = { text: '' };
  mirror.send({ draft, rows: [] });
  const state = mirror.send({ draft: { text: '' }, rows: [draft] });
  expect(state.rows).not.toContain(state.draft);
});

test('an edit deep in a tree, or in a cycle that was built again, keeps all else', () => {
  const tree = (depth, leaf) => range(depth).reduce((child) => ({ child, rows: rowsOf(2) }), { leaf });
  const mirror = createMirror();
  const before = mirror.send(tree(5000, 1));
  expect(mirror.send(tree(5000, 2)).rows).toBe(before.rows);

  function family(name) {
    const parent = { name, rows: rowsOf(100), children: [] };
    parent.children.push({ parent });
    return parent;
  }
  const old = mirror.send(family('old'));
  expect(mirror.send(family('old'))).toBe(old);
  const next = mirror.send(family('new'));
  expect(next.children[0].parent).toBe(next);
  expect(next.rows).toBe(old.rows);
  expect(old.children[0].parent.name).toBe('old');
});

test('text that grows at its end sends the end', () => {
  const mirror = createMirror();
  const text = 'word '.repeat(20_000);
  mirror.send({ messages: [{ text }] });
  expect(mirror.send({ messages: [{ text: `${text}more` }] }).messages[0].text).toBe(`${text}more`);
  expect(mirror.bytes).toBeLessThan(400);
});

test('a date, a buffer and an error that are changed in place arrive', () => {
  const mirror = createMirror();
  const state = { at: new Date(0), bytes: new Uint8Array(2), error: new Error('old') };
  mirror.send(state);
  state.at.setTime(1);
  state.bytes[1] = 2;
  state.error.message = 'new';
  expect(mirror.send(state)).toEqual(state);
});

test('a row that leaves and soon returns is not sent again, and one that stays away is let go', () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const mirror = createMirror();
  const all = rowsOf(1000);
  const [, second] = mirror.send(all);
  mirror.send(all.slice(0, 1));
  mirror.sweep();
  expect(mirror.send([...all])[1]).toBe(second);
  mirror.send([]);
  mirror.sweep();
  vi.advanceTimersByTime(10_000);
  mirror.sweep();
  expect(mirror.made - mirror.released).toBe(2);
  expect(mirror.differ.record.bySource.size).toBe(2);
});

test('however many rows pass through, the page holds a small multiple of the largest state', () => {
  const mirror = createMirror();
  for (const page of range(100)) {
    mirror.send(rowsOf(1000, page * 1000));
    expect(mirror.made - mirror.released).toBeLessThan(4 * 3002);
  }
});

test('large states that are posted before the record has them keep their rows, and let go of the rest', () => {
  const mirror = createMirror();
  for (const page of range(6)) {
    const rows = rowsOf(5000, page * 5000);
    const before = mirror.send(rows);
    const after = mirror.send(rows.toReversed());
    expect(isDeepStrictEqual(before, rows)).toBe(true);
    expect(after.every((row, index) => row === before.at(-1 - index))).toBe(true);
    expect(mirror.made - mirror.released).toBeLessThan(4 * 15_002);
  }
});

test.each(['map', 'object', 'set'])('the reader can pause within one long %s', (kind) => {
  const entries = range(20_000).map((n) => [`key ${n}`, n]);
  const state = { map: new Map(entries), object: Object.fromEntries(entries), set: new Set(range(20_000)) }[
    kind
  ];
  const patches = [];
  new Differ(
    'it',
    systemClock,
    (slices) => patches.push(slices),
    () => {},
  ).send(state, false);
  expect([...new PatchReader().read(patches[0])].length).toBeGreaterThan(8);
  expect(isDeepStrictEqual(createMirror().send(state), state)).toBe(true);
});
