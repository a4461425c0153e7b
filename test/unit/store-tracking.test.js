// What the stores of Vue and MobX read, when they tell, and what they let go of.
import { storeOfVue } from 'krelay/vue';
import * as mobx from 'mobx';
import { types } from 'mobx-state-tree';
import { createPinia, defineStore } from 'pinia';
import ts from 'typescript';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { computed, effectScope, markRaw, nextTick, reactive, ref, shallowRef, triggerRef, watch } from 'vue';
import { Part } from '../../src/model/worker/state/part.ts';
import { Toast } from '../support/features.js';
import { connectPair } from '../support/model-pair.js';
import { follow, STORES } from '../support/observed-stores.js';
import { range } from '../support/waiting.js';

/** The objects that are read while `action` runs. Each reading of an object or a list lists its keys or its values. */
async function countReads(action) {
  const spies = ['keys', 'values', 'getOwnPropertyNames'].map((name) => vi.spyOn(Object, name));
  const checks = vi.spyOn(Part.prototype, 'isIntact');
  await action();
  const reads = [...spies, checks].reduce((sum, { mock }) => sum + mock.calls.length, 0);
  vi.restoreAllMocks();
  return reads;
}

describe.each(Object.keys(STORES))('%s', (library) => {
  const EDITS = {
    'an edit': ({ rows }) => (rows[500].author.name = 'Bo'),
    'a new row': ({ rows }) => rows.push({ id: -1 }),
    'a removal': ({ rows }) => rows.splice(500, 1),
    'a change beside the rows': (state) => state.count++,
  };

  test.each(Object.keys(EDITS))('%s costs as many reads in 5,000 rows as in 1,000', async (edit) => {
    const reads = [];
    for (const length of [1000, 5000]) {
      const rows = range(length).map((id) => ({ id, author: { name: 'Al' }, tags: new Set(['new']) }));
      const [store, change] = STORES[library]({ rows, count: 0 });
      const { channel, host, model } = connectPair({ store });
      await channel.drain();
      const before = model.getState();
      reads.push(await countReads(async () => (change(EDITS[edit]), channel.drain())));
      expect([model.getState() === before, model.getState()]).toEqual([false, store.getState()]);
      host.close();
    }
    expect(Math.max(...reads)).toBeLessThan(200);
  });

  test('a row that has left is not followed, even in a cycle, and is followed again when it returns', async () => {
    const { store, change, listener } = follow(library, { rows: [{ n: 0, child: {} }] });
    const row = change(({ rows }) => (rows[0].child.parent = rows[0]));
    store.getState();
    change(({ rows }) => rows.pop());
    store.getState();
    await nextTick();
    listener.mockClear();
    change(() => row.n++);
    await nextTick();
    expect(listener).not.toHaveBeenCalled();
    change(({ rows }) => rows.push(row));
    store.getState();
    change(() => row.n++);
    expect(store.getState().rows[0].n).toBe(2);
  });

  test('a row that leaves and returns is the same object on the page', async () => {
    const [store, change] = STORES[library]({ rows: [{ n: 0 }] });
    const { channel, model } = connectPair({ store });
    await channel.drain();
    const [shown] = model.getState().rows;
    const row = change(({ rows }) => rows.pop());
    await channel.drain();
    change(({ rows }) => rows.push(row));
    await channel.drain();
    expect(model.getState().rows[0]).toBe(shown);
  });

  test('an object that is not observed is read at each change, unless it is frozen', () => {
    const [loose, frozen] = [markRaw({ n: 0 }), Object.freeze({ n: 0 })];
    const initial = { holder: { loose, frozen }, count: 0 };
    if (library === 'MobX') initial.holder = mobx.observable(initial.holder, {}, { deep: false });
    const { store, change } = follow(library, initial);
    const keys = vi.spyOn(Object, 'keys');
    change((state) => [loose.n++, state.count++]);
    expect(store.getState().holder.loose).toEqual({ n: 1 });
    expect(keys.mock.calls.filter(([value]) => value === frozen)).toEqual([]);
  });

  test('the page sees no half of a $patch or an action', async () => {
    const source =
      library === 'Vue' && defineStore('sums', { state: () => ({ a: 100, b: 0 }) })(createPinia());
    const [store, change] = source
      ? [storeOfVue(() => source.$state), source.$patch]
      : STORES.MobX({ a: 100, b: 0 });
    const { channel, model } = connectPair({ store });
    await channel.drain();
    const sums = new Set();
    model.subscribe(() => sums.add(model.getState().a + model.getState().b));
    for (let round = 0; round < 3; round++) {
      change((state) => [(state.a -= 5), (state.b += 5)]);
      await channel.drain();
    }
    expect([[...sums], model.getState()]).toEqual([[100], { a: 85, b: 15 }]);
  });
});

describe('MobX tells at the end of each action, though nobody reads the store', () => {
  const { outputText } = ts.transpileModule(
    'class Job { @observable accessor done = 0 } class App { @observable accessor job = new Job() } return new App();',
    { compilerOptions: { target: 'es2022' } },
  );
  const addOne = ({ job }) => job.done++;
  const CASES = {
    'a nested field': [() => mobx.observable({ job: { done: 0 } }), addOne],
    'a field with @observable accessor': [() => Function('observable', outputText)(mobx.observable), addOne],
    'a list': [() => mobx.observable({ rows: [] }), ({ rows }) => rows.push(1)],
    'a map': [() => mobx.observable({ byId: new Map() }), ({ byId }, n) => byId.set(1, n)],
    'an object that has never been read': [
      () => mobx.observable({ job: null }),
      (state, n) => (n % 5 ? addOne(state) : (state.job = { done: 0 })),
    ],
  };

  test.each(Object.keys(CASES))('%s', (name) => {
    const [create, step] = CASES[name];
    const { change, listener } = follow('MobX', undefined, create());
    for (const n of range(10)) change((state) => step(state, n));
    expect(listener).toHaveBeenCalledTimes(10);
  });
});

test('MobX: after the last listener, nothing observes the store', () => {
  const source = mobx.observable({ read: { n: 0 }, unread: { n: 0 } });
  const { change, unsubscribe } = follow('MobX', undefined, source);
  change(({ unread }) => unread.n++);
  const observers = () => [
    mobx.getObserverTree(source.read, 'n').observers?.length ?? 0,
    mobx._getAdministration(source.unread).changeListeners_.length,
  ];
  expect(observers()).toEqual([1, 1]);
  unsubscribe();
  expect(observers()).toEqual([0, 0]);
});

test('MobX: its strictest settings warn of nothing', () => {
  const warn = vi.spyOn(console, 'warn');
  const strict = ['computedRequiresReaction', 'observableRequiresReaction', 'reactionRequiresObservable'];
  const configure = (isOn) => mobx.configure(Object.fromEntries(strict.map((name) => [name, isOn])));
  onTestFinished(() => configure(false));
  configure(true);
  const { store, change, unsubscribe } = follow('MobX', { todos: [{ done: false }, {}] });
  change(({ todos }) => [(todos[0].done = true), todos.pop()]);
  expect(store.getState()).toEqual({ todos: [{ done: true }] });
  unsubscribe();
  expect(warn.mock.calls).toEqual([]);
});

test('MobX: no node of mobx-state-tree is read once it has left its tree', () => {
  const warn = vi.spyOn(console, 'warn');
  const Todo = types.model({ done: false }).actions((self) => ({ finish: () => void (self.done = true) }));
  const List = types.model({ todos: types.array(Todo) }).actions(({ todos }) => ({
    finishLast: () => void [todos.at(-1).finish(), todos.pop()],
  }));
  const list = List.create({ todos: [{}, {}] });
  const { store } = follow('MobX', undefined, list);
  list.finishLast();
  expect([store.getState(), warn.mock.calls]).toEqual([{ todos: [{ done: false }] }, []]);
});

test("Vue: a command of a watcher that runs ahead of the store's own effects finds the change", async () => {
  const source = reactive({ job: { done: 0 } });
  const stop = watch(source.job, () => worker.proxy(Toast).show(), { flush: 'sync' });
  onTestFinished(stop);
  const { channel, model, page, worker } = connectPair({ store: storeOfVue(() => source) });
  await channel.drain();
  const seen = [];
  page.relay.subscribe(({ type }) => type === 'dispatch' && seen.push(model.getState().job.done));
  source.job.done++;
  await channel.drain();
  expect(seen).toEqual([1]);
});

test('Vue: a command finds what was changed in place before triggerRef', async () => {
  const [rows, bytes] = [shallowRef([{ n: 0 }]), shallowRef(new Uint8Array(1))];
  const source = reactive({ rows, bytes });
  const { channel, model, page, worker } = connectPair({ store: storeOfVue(() => source) });
  await channel.drain();
  const seen = [];
  const look = ({ rows, bytes }) => seen.push([rows[0].n, bytes[0]]);
  page.relay.subscribe(({ type }) => type === 'dispatch' && look(model.getState()));
  for (const change of [() => (rows.value[0].n++, rows), () => (bytes.value[0]++, bytes)]) {
    triggerRef(change());
    worker.proxy(Toast).show();
    await channel.drain();
  }
  expect(seen).toEqual([
    [1, 0],
    [1, 1],
  ]);
});

test('Vue: a change runs no computed value, and one that begins to throw spoils its member', () => {
  const user = ref({ name: 'Ann' });
  const readName = vi.fn(() => user.value.name);
  const { store } = follow('Vue', { session: { name: computed(readName) } });
  user.value = null;
  expect(readName).toHaveBeenCalledTimes(1);
  expect(() => store.getState().session.name).toThrow(TypeError);
});

test("Vue: the end of an app's scope does not end the following", () => {
  const scope = effectScope();
  const { store, change } = scope.run(() => follow('Vue', { job: { done: 0 } }));
  scope.stop();
  change(({ job }) => job.done++);
  expect(store.getState()).toEqual({ job: { done: 1 } });
});
