// One list in each store library, written as that library's docs would, with the line that the manual gives for it.
import { signal } from '@preact/signals-core';
import { configureStore, createSlice } from '@reduxjs/toolkit';
import { atom, createStore as createJotaiStore } from 'jotai/vanilla';
import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import * as mobx from 'mobx';
import { map } from 'nanostores';
import { createPinia, defineStore } from 'pinia';
import { BehaviorSubject } from 'rxjs';
import * as valtio from 'valtio/vanilla';
import { reactive, watch } from 'vue';
import { assign, createActor, createMachine } from 'xstate';
import { createStore } from 'zustand/vanilla';
import ADAPTERS from '../.examples/store-adapters.js';
import { Toast } from './features.js';

const initial = () => ({
  rows: [
    { id: 1, done: false },
    { id: 2, done: false },
  ],
});
const finished = ({ rows }) => ({ rows: [rows[0], { ...rows[1], done: true }, { id: 3, done: false }] });
function finishInPlace({ rows }) {
  rows[1].done = true;
  rows.push({ id: 3, done: false });
}

/** Each gives the library's own store as `source`, and what finishes the second row and adds a third. */
const LIBRARIES = {
  zustand() {
    const source = createStore((set) => ({ ...initial(), finish: () => set(finished) }));
    return { source, finish: source.getState().finish };
  },
  'Redux Toolkit'() {
    const slice = createSlice({ name: 'rows', initialState: initial(), reducers: { finish: finishInPlace } });
    const source = configureStore({ reducer: slice.reducer });
    return { source, finish: () => source.dispatch(slice.actions.finish()) };
  },
  MobX() {
    class List {
      rows = initial().rows;
      constructor() {
        mobx.makeAutoObservable(this);
      }
      finish(then) {
        finishInPlace(this);
        then();
      }
    }
    const source = new List();
    // Within an action, MobX has not told its reactions yet.
    return { source, finish: (then) => source.finish(then) };
  },
  valtio: (source = valtio.proxy(initial())) => ({ source, finish: () => finishInPlace(source) }),
  Vue: (source = reactive(initial())) => ({ source, finish: () => finishInPlace(source) }),
  Pinia() {
    const actions = {
      finish() {
        finishInPlace(this);
      },
    };
    const source = defineStore('list', { state: initial, actions })(createPinia());
    return { source, finish: () => source.finish() };
  },
  Jotai() {
    const [source, stateAtom] = [createJotaiStore(), atom(initial())];
    return { source, stateAtom, finish: () => source.set(stateAtom, finished) };
  },
  XState() {
    const on = { finish: { actions: assign(({ context }) => finished(context)) } };
    const source = createActor(createMachine({ context: initial(), on })).start();
    return { source, finish: () => source.send({ type: 'finish' }) };
  },
  RxJS: (source = new BehaviorSubject(initial())) => ({
    source,
    finish: () => source.next(finished(source.value)),
  }),
  nanostores: (source = map(initial())) => ({ source, finish: () => source.set(finished(source.get())) }),
  signals: (source = signal(initial())) => ({
    source,
    finish: () => (source.value = finished(source.value)),
  }),
};

const [scope, name] = self.name.split('/');
const relay = KRelay.create(scope);
const { source, stateAtom, finish } = LIBRARIES[name]();
const store = ADAPTERS[name]({ ...mobx, ...valtio, watch, source, stateAtom });
const toast = () => relay.proxy(Toast).show();
const list = {
  store,
  finish: () => void (name === 'MobX' ? finish(toast) : [finish(), toast()]),
  finishLater: () => void setTimeout(() => finish(() => {})),
};
exposeModels({ list }, { relay });
