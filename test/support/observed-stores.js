import { storeOfMobx } from 'krelay/mobx';
import { storeOfVue } from 'krelay/vue';
import { observable, runInAction } from 'mobx';
import { onTestFinished, vi } from 'vitest';
import { reactive } from 'vue';

/** Each gives a store, and a function that makes one change in it. */
export const STORES = {
  Vue: (initial, source = reactive(initial)) => [storeOfVue(() => source), (change) => change(source)],
  MobX: (initial, source = observable(initial)) => [
    storeOfMobx(source),
    (change) => runInAction(() => change(source)),
  ],
};

/** A store with a listener, until the test ends. */
export function follow(library, initial, source) {
  const [store, change] = STORES[library](initial, source);
  const listener = vi.fn();
  const unsubscribe = store.subscribe(listener);
  onTestFinished(unsubscribe);
  return { store, change, listener, unsubscribe };
}
