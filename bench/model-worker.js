import { expose } from 'comlink';
import { exposeModels, family } from 'krelay/model/worker';
import { defineFeature } from 'krelay/worker';
import { createStore } from 'zustand/vanilla';
import { Order } from './classes.js';

const [way, shape] = self.name.split(' ');
const store = createStore(() => ({ rows: [] }));
const rowsOf = (length, firstId = 0) =>
  Array.from({ length }, (_, index) => {
    const id = firstId + index;
    return { id, customer: `Customer ${id}`, total: id * 1.5, edits: 0 };
  });

const LABELS = ['bug', 'design', 'docs', 'urgent'];
const itemsOf = (length, turn, make) => Array.from({ length }, (_, index) => make(turn * length + index));
const taggedRow = (id) => ({
  id,
  customer: `Customer ${id}`,
  total: id * 1.5,
  isPaid: id % 2 === 0,
  tags: [LABELS[id % 4], 'new'],
});
const apiRow = (id) => ({
  id,
  title: `The title of article ${id}`,
  createdAt: new Date(id * 60_000),
  author: { id: id % 97, name: `Author ${id % 97}` },
  labels: LABELS.slice(id % 3),
});

/** How rows are kept: `of` makes the collection from a list, and `with` is its usual immutable edit. */
const SHAPES = {
  array: { of: (list) => list, with: (rows, at, row) => rows.with(at, row) },
  // As Immer and Redux Toolkit leave them. V8 spreads a frozen array a hundred times faster than `with` copies it.
  frozen: {
    of: (list) => Object.freeze(list.map(Object.freeze)),
    with: (rows, at, row) => Object.freeze([...rows].with(at, Object.freeze(row))),
  },
  object: {
    of: (list) => Object.fromEntries(list.map((row) => [`order-${row.id}`, row])),
    with: (rows, _, row) => ({ ...rows, [`order-${row.id}`]: row }),
  },
  map: {
    of: (list) => new Map(list.map((row) => [row.id, row])),
    with: (rows, _, row) => new Map(rows).set(row.id, row),
  },
};
const collection = SHAPES[shape];
let all = [];

function set(change) {
  store.setState(change);
  // Comlink has no mirror, so there a method returns the state.
  return way === 'comlink' ? store.getState() : undefined;
}
const show = (list) => set({ rows: collection.of(list) });

const table = {
  nothing() {},
  make(length) {
    all = rowsOf(length);
  },
  showAll: () => show([...all]),
  showTenth: () => show(all.filter(({ id }) => id % 10 === 0)),
  edit(n) {
    const at = (n * 7919) % all.length;
    all[at] = { ...all[at], edits: all[at].edits + 1 };
    return set(({ rows }) => ({ rows: collection.with(rows, at, all[at]) }));
  },
  removeFirst: () => show((all = all.slice(1))),
  refetch: () => show((all = rowsOf(all.length + 1, all[0].id - 1))),
  replace: () => show((all = rowsOf(all.length, all.at(-1).id + 1))),
  sort: (n) => show(all.toSorted((a, b) => ((a.id * (7919 + n)) % 10_007) - ((b.id * (7919 + n)) % 10_007))),
  taggedRows: (n) => show(itemsOf(10_000, n, taggedRow)),
  classRows: (n) => show(rowsOf(10_000, n * 10_000).map((row) => new Order(row))),
  apiRows: (n) => show(itemsOf(5000, n, apiRow)),
  nextPage: (n) => show(itemsOf(50, n, apiRow)),
  chart: (n) => show(itemsOf(20_000, 0, (x) => [x, Math.sin(x / 100 + n)])),
  addWord: () => set(({ text = 'word '.repeat(20_000) }) => ({ text: `${text}word ` })),
};

/** Changes every row 60 times a second for 3 s. Each state says when it was set. */
async function stream() {
  const end = Date.now() + 3000;
  for (let edits = 1; Date.now() < end; edits++) {
    const next = new Promise((resolve) => setTimeout(resolve, 16));
    store.setState({ rows: all.map((row) => ({ ...row, edits })) });
    await next;
  }
  store.setState({ endedAt: Date.now() });
}

const Ping = defineFeature('ping');
const screen = family((id, { relay }) => ({
  store: createStore(() => ({ id })),
  nothing() {},
  ping(count) {
    for (let n = 0; n < count; n++) relay.proxy(Ping).ping(n);
  },
}));

if (way === 'comlink') expose(table);
else exposeModels({ table: { ...table, stream, store }, screen });
