// The manual's recipes for the stores that no one line can follow both quickly and in order.
import { action, computed, makeAutoObservable, makeObservable, observable, runInAction } from 'mobx';
import { createPinia, defineStore } from 'pinia';
import { expect, onTestFinished, test, vi } from 'vitest';
import { reactive } from 'vue';
import { storeOfMobx } from '../.examples/stores/mobx-store.ts';
import { storeOfVue } from '../.examples/stores/vue-store.ts';
import { connectPair } from '../support/model-pair.js';
import { range } from '../support/waiting.js';

const RECIPES = {
  Vue: (initial, source = reactive(initial)) => [storeOfVue(() => source), (change) => change(source)],
  MobX: (initial, source = observable(initial)) => [
    storeOfMobx(source),
    (change) => runInAction(() => change(source)),
  ],
};

test.each(Object.keys(RECIPES))(
  '%s: a change costs no walk of the state, and every page hears of it',
  (library) => {
    let walks = 0;
    const probe = Object.defineProperty(new (class Probe {})(), 'count', {
      enumerable: true,
      get: () => void walks++,
    });
    const [store, change] = RECIPES[library]({ rows: [], probe, progress: 0 });
    const listeners = [vi.fn(), vi.fn()];
    const [first, second] = listeners.map(store.subscribe);
    onTestFinished(second);
    store.getState();
    vi.clearAllMocks();
    walks = 0;
    for (const id of range(1000)) change(({ rows }) => rows.push({ id }));
    expect(walks).toBe(0);
    expect(listeners.map(({ mock }) => mock.calls.length > 0)).toEqual([true, true]);
    first();
    vi.clearAllMocks();
    for (const progress of range(10)) change((state) => (state.progress = progress + 1));
    expect(listeners.map(({ mock }) => mock.calls.length)).toEqual([0, 10]);
    expect(store.getState().rows).toHaveLength(1000);
  },
);

test.each(Object.keys(RECIPES))('%s: a change within a map, a set or a cycle arrives', async (library) => {
  const [store, change] = RECIPES[library]({ byId: new Map(), tags: new Set(), at: new Date(1), list: [] });
  const { channel, model } = connectPair({ store });
  const steps = [
    (state) => [state.byId.set(1, { n: 1 }), state.list.push({ state })],
    (state) => state.byId.get(1).n++,
    (state) => state.tags.add('new'),
  ];
  const seen = [];
  for (const step of steps) {
    await channel.drain();
    change(step);
    await channel.drain();
    seen.push([model.getState().byId.get(1).n, ...model.getState().tags]);
  }
  expect(seen).toEqual([[1], [2], [2, 'new']]);
  expect([model.getState().list[0].state === model.getState(), model.getState().at]).toEqual([
    true,
    new Date(1),
  ]);
});

test('MobX: the page has the computed values that the type has, at any depth', async () => {
  const clock = observable({ today: 1 });
  class Task {
    due = 5;
    constructor() {
      makeObservable(this, { due: observable, isLate: computed });
    }
    get isLate() {
      return this.due < clock.today;
    }
  }
  class Tasks {
    all = [new Task()];
    constructor() {
      makeAutoObservable(this);
    }
    get late() {
      return this.all.filter(({ isLate }) => isLate);
    }
  }
  const { channel, model } = connectPair({ store: storeOfMobx(new Tasks()) });
  await channel.drain();
  expect(model.getState()).toEqual({ all: [{ due: 5, isLate: false }], late: [] });
  action(() => (clock.today = 9))();
  await channel.drain();
  const { all, late } = model.getState();
  expect([late, late[0] === all[0]]).toEqual([[{ due: 5, isLate: true }], true]);
});

test('Pinia: a getter that is named arrives with the state', async () => {
  const getters = { total: ({ prices }) => prices.reduce((sum, price) => sum + price, 0) };
  const source = defineStore('cart', { state: () => ({ prices: [1] }), getters })(createPinia());
  const { channel, model } = connectPair({
    store: storeOfVue(() => ({ ...source.$state, total: source.total })),
  });
  await channel.drain();
  source.prices.push(2);
  await channel.drain();
  expect(model.getState()).toEqual({ prices: [1, 2], total: 3 });
});
