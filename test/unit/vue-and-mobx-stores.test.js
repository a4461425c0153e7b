// The stores that no one line can follow both quickly and in order.
import { storeOfMobx } from 'krelay/mobx';
import { storeOfVue } from 'krelay/vue';
import { action, computed, makeAutoObservable, makeObservable, observable, runInAction } from 'mobx';
import { types } from 'mobx-state-tree';
import { createPinia, defineStore } from 'pinia';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { computed as computedRef, markRaw, nextTick, reactive, ref, shallowReactive, toRaw } from 'vue';
import { Line, Parcel } from '../support/classes.js';
import { connectPair } from '../support/model-pair.js';
import { follow, STORES } from '../support/observed-stores.js';
import { range } from '../support/waiting.js';

test.each(Object.keys(STORES))(
  '%s: a change costs no walk of the state, and every page hears of it',
  async (library) => {
    let walks = 0;
    const probe = Object.defineProperty(new (class Probe {})(), 'count', {
      enumerable: true,
      get: () => void walks++,
    });
    const [store, change] = STORES[library]({ rows: [], probe, progress: 0 });
    const listeners = [vi.fn(), vi.fn()];
    const [first, second] = listeners.map(store.subscribe);
    onTestFinished(second);
    store.getState();
    vi.clearAllMocks();
    walks = 0;
    for (const id of range(1000)) change(({ rows }) => rows.push({ id }));
    await nextTick();
    expect(walks).toBe(0);
    expect(listeners.map(({ mock }) => mock.calls.length > 0)).toEqual([true, true]);
    first();
    vi.clearAllMocks();
    for (const progress of range(10)) {
      change((state) => (state.progress = progress + 1));
      await nextTick();
    }
    expect(listeners.map(({ mock }) => mock.calls.length)).toEqual([0, 10]);
    expect(store.getState().rows).toHaveLength(1000);
  },
);

test.each(Object.keys(STORES))('%s: a change within a map, a set or a cycle arrives', async (library) => {
  const [store, change] = STORES[library]({ byId: new Map(), tags: new Set(), at: new Date(1), list: [] });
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

describe.each(Object.keys(STORES))('%s', (library) => {
  test('what has not changed keeps its identity, also a row with no id that moves', () => {
    const { store, change } = follow(library, { rows: [{ n: 1 }, { n: 2 }], other: {} });
    const before = store.getState();
    change(({ rows }) => rows.unshift({ n: 0 }));
    const { rows, other } = store.getState();
    expect([rows[1] === before.rows[0], other === before.other]).toEqual([true, true]);
    expect(before.rows).toEqual([{ n: 1 }, { n: 2 }]);
  });

  test('reading a store that has not changed reads none of it', () => {
    const read = vi.fn();
    const probe = Object.defineProperty(new (class Probe {})(), 'count', { enumerable: true, get: read });
    const { store } = follow(library, { probe });
    read.mockClear();
    expect(store.getState()).toBe(store.getState());
    expect(read).not.toHaveBeenCalled();
  });

  test('a chain of 20,000 objects is copied', () => {
    const { store, change } = follow(library, { first: {} });
    change((state) => range(20_000).forEach(() => (state.first = { next: state.first })));
    let length = 0;
    for (let link = store.getState().first; link.next; link = link.next) length++;
    expect(length).toBe(20_000);
  });

  test('a getter that throws spoils only its own member, and the change that mends it is told', async () => {
    const { store, change, listener } = follow(library, {
      text: '{',
      get parsed() {
        return JSON.parse(this.text);
      },
    });
    expect(() => store.getState().parsed).toThrow(SyntaxError);
    expect(store.getState().text).toBe('{');
    change((state) => (state.text = '1'));
    await nextTick();
    expect([listener.mock.calls.length, store.getState()]).toEqual([1, { text: '1', parsed: 1 }]);
  });

  test('with no listener it still gives the current state, and it can be followed again', async () => {
    const { store, change, listener, unsubscribe } = follow(library, { n: 0 });
    unsubscribe();
    change((state) => state.n++);
    expect([store.getState(), listener.mock.calls]).toEqual([{ n: 1 }, []]);
    onTestFinished(store.subscribe(listener));
    change((state) => state.n++);
    await nextTick();
    expect([store.getState(), listener.mock.calls]).toEqual([{ n: 2 }, [[]]]);
  });

  test('a value that would arrive empty is still refused', async () => {
    const errors = [];
    class Secret {
      #text = 'hidden';
      reveal() {
        return this.#text;
      }
    }
    const [store] = STORES[library]({ secret: markRaw(new Secret()) });
    await connectPair({ store }, { onError: ({ code }) => errors.push(code) }).channel.drain();
    expect(errors).toEqual(['unsendable']);
  });
});

test('Vue: refs arrive as the store shows them', () => {
  const count = ref(1);
  const source = reactive({ count, double: computedRef(() => count.value * 2), list: [count] });
  expect(storeOfVue(() => source).getState()).toEqual({ count: 1, double: 2, list: [{ value: 1 }] });
});

test('Vue: an object that is found first without its proxy is one object, and is followed', async () => {
  const row = reactive({ n: 0 });
  const store = storeOfVue(() => [shallowReactive({ row: toRaw(row) }), { row }]);
  const listener = vi.fn();
  onTestFinished(store.subscribe(listener));
  row.n++;
  await nextTick();
  const [first, second] = store.getState();
  expect([listener.mock.calls.length, first.row === second.row, first.row]).toEqual([1, true, { n: 1 }]);
});

test('a wrong argument is an error that says what to pass', () => {
  expect(() => storeOfVue(reactive({}))).toThrow('must be a function, such as () => state');
  expect(() => storeOfMobx({})).toThrow('must be observable, as by makeAutoObservable');
});

test('MobX: a change that one page has read within its action is still told to the others', () => {
  const source = observable({ rows: [] });
  const store = storeOfMobx(source);
  const listener = vi.fn();
  onTestFinished(store.subscribe(listener));
  const seen = runInAction(() => (source.rows.push(1), store.getState()));
  expect([seen, listener.mock.calls.length]).toEqual([{ rows: [1] }, 1]);
});

test('a state that has no end is an error that says what to look for', () => {
  const endless = () => ({
    get next() {
      return endless();
    },
  });
  expect(storeOfVue(endless).getState).toThrow('Look for a getter that makes a new object');
});

async function mirrorOf(store) {
  const pair = connectPair({ store }, { onError() {} });
  await pair.channel.drain();
  return pair;
}

test('MobX: a sign-out reaches the page, though a getter now throws', async () => {
  class Session {
    user = { name: 'Ann' };
    notes = ['private'];
    get name() {
      return this.user.name;
    }
  }
  const session = makeAutoObservable(new Session());
  const { channel, model } = await mirrorOf(storeOfMobx(session));
  runInAction(() => Object.assign(session, { user: null, notes: [] }));
  await channel.drain();
  expect([{ ...model.getState() }, model.status.getState().status]).toEqual([
    { user: null, notes: [] },
    'ready',
  ]);
  expect(() => model.getState().name).toThrow(/reading 'name'/);
});

test('Vue: a computed value that throws in the first state gives its error, and not undefined', async () => {
  const text = ref('{');
  const parsed = () => computedRef(() => JSON.parse(text.value));
  const [member, whole] = [reactive({ parsed: parsed() }), parsed()];
  const first = await mirrorOf(storeOfVue(() => member));
  expect(() => first.model.getState().parsed).toThrow(SyntaxError);
  const { channel, model } = await mirrorOf(storeOfVue(() => ({ parsed: whole.value })));
  await expect(model.ready()).rejects.toMatchObject({ cause: { name: 'SyntaxError' } });
  text.value = '1';
  await channel.drain();
  expect([model.getState(), model.status.getState().status]).toEqual([{ parsed: 1 }, 'ready']);
});

test('MobX: an instance of mobx-state-tree gives its data and its views', async () => {
  const Todo = types.model({ done: false }).actions((self) => ({ finish: () => void (self.done = true) }));
  const List = types.model({ todos: types.array(Todo), byId: types.map(types.number) }).views((self) => ({
    get left() {
      return self.todos.filter(({ done }) => !done).length;
    },
  }));
  const list = List.create({ todos: [{}], byId: { a: 1 } });
  const { channel, model } = await mirrorOf(storeOfMobx(list));
  list.todos[0].finish();
  await channel.drain();
  expect(model.getState()).toStrictEqual({ todos: [{ done: true }], byId: new Map([['a', 1]]), left: 0 });
});

test('a declared instance stays one, and a change within it is followed', async () => {
  const line = () => makeObservable(new Line(1, 2), { count: observable });
  const parcel = () => makeObservable(new Parcel(['tea']), { contents: observable });
  const states = {
    Vue: { line: new Line(1, 2), parcel: new Parcel(['tea']) },
    MobX: { line: line(), parcel: parcel() },
  };
  for (const [library, state] of Object.entries(states)) {
    const [store, change] = STORES[library](state);
    const { channel, model } = await mirrorOf(store);
    for (const edit of [({ line }) => line.count++, ({ parcel }) => parcel.contents.push('milk')]) {
      change(edit);
      await channel.drain();
    }
    expect(model.getState()).toStrictEqual({ line: new Line(1, 2, 2), parcel: new Parcel(['tea', 'milk']) });
  }
});

test('Vue: an array keeps its named properties, and its holes are not walked', async () => {
  const rows = Object.assign([1], { 1e9: 2, columns: ['n'] });
  const { model } = await mirrorOf(STORES.Vue({ rows })[0]);
  expect(Object.entries(model.getState().rows)).toEqual(Object.entries(rows));
});
