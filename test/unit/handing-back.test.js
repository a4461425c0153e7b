// Methods that are given rows leave a store as they do on one thread.
import { configureStore, createSlice, original } from '@reduxjs/toolkit';
import fc from 'fast-check';
import { storeOfMobx } from 'krelay/mobx';
import { storeOfVue } from 'krelay/vue';
import { observable, runInAction } from 'mobx';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { reactive } from 'vue';
import { createStore } from 'zustand/vanilla';
import { Line } from '../support/classes.js';
import { connectPair } from '../support/model-pair.js';
import { seededRuns } from '../support/seed.js';
import { range } from '../support/waiting.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] }));
afterEach(() => vi.useRealTimers());

/** Each changes `state` in place. `known` has its rows as the caller knows them, which in Immer are not the drafts. */
const METHODS = {
  // As apps write it: for a row that has gone, this removes the last.
  remove: ({ rows }, known, row) => void rows.splice(known.indexOf(row), 1),
  toggle({ rows }, known, row) {
    if (known.includes(row)) rows[known.indexOf(row)].count++;
  },
  replace({ rows }, known, row, id) {
    if (known.includes(row)) rows[known.indexOf(row)] = { id, count: 0 };
  },
  toFront({ rows }, known, row) {
    if (known.includes(row)) rows.unshift(...rows.splice(known.indexOf(row), 1));
  },
  select: (state, known, row) => void (state.picked = known.includes(row) ? row.id : null),
  add: ({ rows }, _known, _row, id) => void rows.push({ id, count: 0 }),
};

/** Beside those, a method of a store that changes in place may write to the row that it was given. */
function changeInPlace(state, name, row, id) {
  if (name === 'toggle' && state.rows.includes(row)) row.count++;
  else METHODS[name](state, state.rows, row, id);
}

/** Each gives a view-model, and `rows()` as a component on the same thread would get them. */
const LIBRARIES = {
  zustand(initial) {
    const store = createStore(() => initial);
    function change(...args) {
      const state = { ...store.getState(), rows: [...store.getState().rows] };
      changeInPlace(state, ...args);
      store.setState(state);
    }
    return { store, change, rows: () => store.getState().rows };
  },
  'Redux Toolkit'(initialState) {
    const change = (state, { payload: [name, row, id] }) =>
      METHODS[name](state, original(state).rows, row, id);
    const { reducer, actions } = createSlice({ name: 'todos', initialState, reducers: { change } });
    const store = configureStore({ reducer, middleware: () => [] });
    return {
      store,
      change: (...args) => void store.dispatch(actions.change(args)),
      rows: () => store.getState().rows,
    };
  },
  Vue(initial) {
    const state = reactive(initial);
    return {
      store: storeOfVue(() => state),
      change: (...args) => changeInPlace(state, ...args),
      rows: () => state.rows,
    };
  },
  MobX(initial) {
    const state = observable(initial);
    const change = (...args) => runInAction(() => changeInPlace(state, ...args));
    return { store: storeOfMobx(state), change, rows: () => state.rows };
  },
};

/** Immer and MobX leave an app's own classes alone. */
const hasInstances = (library) => library === 'zustand' || library === 'Vue';

test.each(Object.keys(LIBRARIES))(
  '%s: rows of current and older states do as on one thread',
  async (library) => {
    const step = fc.record({
      name: fc.constantFrom(...Object.keys(METHODS), 'toggle'),
      age: fc.oneof(fc.constant(0), fc.nat(8)),
      at: fc.nat(4),
      waitMs: fc.constantFrom(0, 0, 300, 11_000),
    });
    const steps = fc.array(step, { maxLength: 20, size: 'max' });
    const property = fc.asyncProperty(fc.constantFrom(5, 70), steps, async (size, steps) => {
      const rowOf = (id) => (hasInstances(library) && id % 2 ? new Line(id, 1, 0) : { id, count: 0 });
      const [local, remote] = [0, 1].map(() =>
        LIBRARIES[library]({ rows: range(size).map(rowOf), picked: null }),
      );
      const { channel, model, page } = connectPair(remote);
      await channel.drain();
      const seen = [];
      for (const [index, { name, age, at, waitMs }] of steps.entries()) {
        seen.unshift({ local: [...local.rows()], remote: model.getState().rows });
        const rows = seen[age % seen.length];
        local.change(name, rows.local[at], 100 + index);
        const called = model.call.change(name, rows.remote[at], 100 + index);
        await channel.drain();
        await called;
        vi.advanceTimersByTime(waitMs);
        await channel.drain();
        expect(model.getState()).toStrictEqual(local.store.getState());
      }
      expect(page.errors).toEqual([]);
    });
    await fc.assert(property, seededRuns(40));
  },
);

test('in Vue, an equal newcomer does not take the place of a row that has changed', async () => {
  const state = reactive({ rows: [{ n: 1 }] });
  const [first] = state.rows;
  const { channel, model } = connectPair({ store: storeOfVue(() => state), isFirst: (row) => row === first });
  await channel.drain();
  const [before] = model.getState().rows;
  state.rows = [{ n: 1 }, Object.assign(first, { n: 2 })];
  await channel.drain();
  const answers = [before, ...model.getState().rows].map((row) => model.call.isFirst(row));
  await channel.drain();
  expect(await Promise.all(answers)).toEqual([true, false, true]);
});
