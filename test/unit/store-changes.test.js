// Random changes go to a store of Vue or MobX, and to a twin of plain objects. The page has to end like the twin.
import fc from 'fast-check';
import { storeOfMobx } from 'krelay/mobx';
import { storeOfVue } from 'krelay/vue';
import * as mobx from 'mobx';
import { expect, test } from 'vitest';
import * as vue from 'vue';
import { connectPair } from '../support/model-pair.js';
import { seededRuns } from '../support/seed.js';
import { shapeOf } from '../support/shape.js';

const labelOf = ({ a }) => `a is ${typeof a}`;

/** A subclass, whose base class has a field and a getter. `observe` annotates the members of each class. */
function defineTask(observe) {
  class Item {
    a = 0;
    constructor() {
      observe(this, { a: mobx.observable, label: mobx.computed });
    }
    get label() {
      return labelOf(this);
    }
  }
  return class Task extends Item {
    b = 0;
    constructor() {
      super();
      observe(this, { b: mobx.observable, first: mobx.computed });
    }
    get first() {
      return this.b;
    }
  };
}

const withGetters = () => ({
  a: 0,
  b: 0,
  get label() {
    return labelOf(this);
  },
  get first() {
    return this.b;
  },
});
const TWINS = {
  array: () => [],
  set: () => new Set(),
  map: () => new Map(),
  object: () => ({}),
  getters: withGetters,
  task: withGetters,
};

const [VueTask, MobxTask] = [defineTask(() => {}), defineTask(mobx.makeObservable)];
const LIBRARIES = {
  Vue: {
    make: (kind) => vue.reactive(kind === 'task' ? new VueTask() : TWINS[kind]()),
    act: (change) => change(),
    storeOf: (source) => storeOfVue(() => source),
  },
  MobX: {
    make: (kind) => (kind === 'task' ? new MobxTask() : mobx.observable(TWINS[kind]())),
    act: mobx.runInAction,
    storeOf: storeOfMobx,
  },
};

/** For each kind, how it takes a value and how it loses one. `key` is any value, and `n` any small number. */
const ofFields = [(it, value, _, n) => (it['ab'[n % 2]] = value), (it) => (it.b = undefined)];
const CHANGES = {
  array: [(it, value, _, n) => it.splice(n, 0, value), (it, _, __, n) => it.splice(n, 1)],
  set: [(it, value) => it.add(value), (it, value) => it.delete(value)],
  map: [(it, value, key) => it.set(key, value), (it, _, key) => it.delete(key)],
  object: [(it, value, _, n) => (it[['id', 'x', 'y'][n % 3]] = value), (it) => delete it.x],
  getters: ofFields,
  task: ofFields,
};

const kinds = fc.constantFrom(...Object.keys(TWINS));
const small = fc.nat(7);
const value = fc.oneof(
  { weight: 3, arbitrary: fc.record({ object: small }) },
  { weight: 1, arbitrary: fc.record({ primitive: fc.constantFrom(0, 1, 'text', null, undefined) }) },
);
const change = fc.record({ target: small, value, key: value, n: small, loses: fc.nat(3).map((n) => !n) });
/** The changes of a step are one action. The store is read between them where `isRead` says so. */
const step = fc.record({ changes: fc.array(change, { minLength: 1, maxLength: 6 }), isRead: fc.boolean() });
const program = fc.tuple(
  fc.array(kinds, { minLength: 8, maxLength: 8 }),
  fc.array(step, { minLength: 4, maxLength: 12 }),
);

const byName = (value) =>
  Array.isArray(value) ? Object.entries(value) : Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));

test.each(Object.keys(LIBRARIES))('%s: after any changes, the page is equal to the store', async (name) => {
  const { make, act, storeOf } = LIBRARIES[name];
  const property = fc.asyncProperty(program, async ([kinds, steps]) => {
    const [twins, sources] = [kinds.map((kind) => TWINS[kind]()), kinds.map(make)];
    const store = storeOf(sources[0]);
    const { channel, host, model, page } = connectPair({ store });
    await channel.drain();

    function apply(objects, { target, value, key, n, loses }) {
      const pick = (it) => ('object' in it ? objects[it.object] : it.primitive);
      // Half of the changes are the root's, so that the other objects soon hang on it.
      const index = n % 2 ? target : target % 2;
      CHANGES[kinds[index]][+loses](objects[index], pick(value), pick(key), n);
    }
    for (const { changes, isRead } of steps) {
      act(() => {
        for (const each of changes) {
          apply(twins, each);
          apply(sources, each);
          if (isRead) expect(shapeOf(store.getState(), byName)).toEqual(shapeOf(twins[0], byName));
        }
      });
      await expect
        .poll(async () => (await channel.drain(), shapeOf(model.getState(), byName)))
        .toEqual(shapeOf(twins[0], byName));
    }
    expect(page.errors).toEqual([]);
    host.close();
  });
  await fc.assert(property, { ...seededRuns(200), endOnFailure: true });
});
