import { exposeModels } from 'krelay/model/worker';
import { Temporal } from 'temporal-polyfill/implementation';
import { createStore } from 'zustand/vanilla';
import { SoldOutError } from './classes.ts';
import { makeValues, readValues } from './values.js';

const store = createStore(() => ({ values: makeValues(), rows: [1, 2, 3].map((x) => ({ x, y: x * x })) }));

exposeModels({
  shop: {
    store,
    make: makeValues,
    read: readValues,
    makeAgain: () => store.setState({ values: makeValues() }),
    buy: () => Promise.reject(new SoldOutError('No tea.')),
    undeclared: () => ({ span: Temporal.Duration.from({ hours: 1 }) }),
    indexOf: (row) => store.getState().rows.toReversed().indexOf(row),
    add: () => store.setState(({ rows }) => ({ rows: [...rows, { x: 4, y: 16 }] })),
  },
});
