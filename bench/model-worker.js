import { expose } from 'comlink';
import { exposeModels } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';

const store = createStore(() => ({ rows: [] }));
const rowOf = (id) => ({ id, customer: `Customer ${id}`, total: id * 1.5, edits: 0 });

/** Comlink has no mirror, so there a method returns the state. */
const changing = (change) => (argument) => {
  store.setState(({ rows }) => ({ rows: change(rows, argument) }));
  return self.name === 'comlink' ? store.getState() : undefined;
};

const table = {
  nothing() {},
  fill: changing((_, length) => Array.from({ length }, (_, id) => rowOf(id))),
  edit: changing((rows, at) => rows.with(at, { ...rows[at], edits: rows[at].edits + 1 })),
  removeFirst: changing((rows) => rows.slice(1)),
};

if (self.name === 'comlink') expose(table);
else exposeModels({ table: { ...table, store } });
