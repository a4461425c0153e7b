// One list in each store library, written as that library's docs would, with the line that the manual gives for it.
import { signal } from '@preact/signals-core';
import { configureStore, createSlice } from '@reduxjs/toolkit';
import { atom, createStore as createJotaiStore } from 'jotai/vanilla';
import { makeAutoObservable } from 'mobx';
import { map } from 'nanostores';
import { createPinia, defineStore } from 'pinia';
import { BehaviorSubject } from 'rxjs';
import { proxy } from 'valtio/vanilla';
import { reactive } from 'vue';
import { assign, createActor, createMachine } from 'xstate';
import { createStore } from 'zustand/vanilla';
import ADAPTERS from '../.examples/store-adapters.js';

/** Each change in two styles: `of` returns the next state, and `inPlace` changes the state. */
export const add = (id) => ({
  of: ({ rows }) => ({ rows: [...rows, { id, done: false }] }),
  inPlace: ({ rows }) => void rows.push({ id, done: false }),
});
export const finish = (index) => ({
  of: ({ rows }) => ({ rows: rows.with(index, { ...rows[index], done: true }) }),
  inPlace: ({ rows }) => void (rows[index].done = true),
});

/** Each gives the library's own store as `source`, and what makes one change in it. */
const LIBRARIES = {
  zustand(initial) {
    const source = createStore((set) => ({ ...initial, apply: ({ of }) => set(of) }));
    return { source, apply: source.getState().apply };
  },
  'Redux Toolkit'(initialState) {
    let inPlace;
    const slice = createSlice({ name: 'rows', initialState, reducers: { apply: (state) => inPlace(state) } });
    const source = configureStore({ reducer: slice.reducer });
    return { source, apply: (change) => [({ inPlace } = change), source.dispatch(slice.actions.apply())] };
  },
  MobX({ rows }) {
    class List {
      rows = rows;
      constructor() {
        makeAutoObservable(this);
      }
      apply({ inPlace }, within) {
        inPlace(this);
        within?.();
      }
    }
    const source = new List();
    return { source, apply: (change, within) => source.apply(change, within) };
  },
  valtio: (initial, source = proxy(initial)) => ({ source, apply: ({ inPlace }) => inPlace(source) }),
  Vue: (initial, source = reactive(initial)) => ({ source, apply: ({ inPlace }) => inPlace(source) }),
  Pinia(initial) {
    const actions = {
      apply({ inPlace }) {
        inPlace(this);
      },
    };
    const source = defineStore('list', { state: () => initial, actions })(createPinia());
    return { source, apply: (change) => source.apply(change) };
  },
  Jotai(initial) {
    const [source, stateAtom] = [createJotaiStore(), atom(initial)];
    return { source, stateAtom, apply: ({ of }) => source.set(stateAtom, of) };
  },
  XState(context) {
    const on = { apply: { actions: assign(({ context, event }) => event.of(context)) } };
    const source = createActor(createMachine({ context, on })).start();
    return { source, apply: ({ of }) => source.send({ type: 'apply', of }) };
  },
  RxJS: (initial, source = new BehaviorSubject(initial)) => ({
    source,
    apply: ({ of }) => source.next(of(source.value)),
  }),
  nanostores: (initial, source = map(initial)) => ({
    source,
    apply: ({ of }) => source.set(of(source.get())),
  }),
  signals: (initial, source = signal(initial)) => ({
    source,
    apply: ({ of }) => (source.value = of(source.value)),
  }),
};

/** A list of so many rows. `adapt()` gives its `store`. */
export function createList(library, length) {
  const list = LIBRARIES[library]({ rows: Array.from({ length }, (_, id) => ({ id, done: false })) });
  return { ...list, adapt: () => ADAPTERS[library](list) };
}
