import { isReactive, isReadonly, isRef, ReactiveEffect, toRaw } from 'vue';
import { inheritedGetters } from '../common/arguments/kinds.js';
import { isFunction } from '../common/checks/shapes.js';
import { demand } from '../common/errors/error.js';
import type { Readable } from '../common/state/readable.js';
import { type Library, StoreCopier } from '../common/state/store-copier.js';

const VUE: Library = {
  identityOf: toRaw,
  membersOf(value) {
    // Vue unwraps no ref in an array or a map.
    if (isRef(value)) return ['value'];
    if (!isReactive(value) && !isReadonly(value)) return undefined;
    return [...new Set([...Object.keys(value), ...inheritedGetters(toRaw(value))])];
  },
};

/**
 * The `store` of a view-model whose state is Vue's or Pinia's. It has all that `read` returns, with computed values and
 * the getters of classes. A change costs no walk of the state, as it would with a deep `watch`. Only a read does.
 *
 * @example
 * const store = storeOfVue(() => ({ ...cart.$state, total: cart.total }));
 */
export function storeOfVue<State>(read: () => State): Readable<State> {
  demand(isFunction(read), 'The argument of storeOfVue', 'a function, such as () => state');
  const copier = new StoreCopier(VUE);
  const subscriptions = new Set<{ listener(): void }>();
  /** Set while there are listeners. */
  let effect: ReactiveEffect<State> | undefined;
  /** The last read, until the store changes. A computed value of Vue throws only once, and then gives its old value. */
  let current: { state: State } | { error: unknown } | undefined;

  function getState(): State {
    if (!effect) return copier.copy(read());
    current ??= readFollowing(effect);
    if ('error' in current) throw current.error;
    return current.state;
  }

  /** What was read before an error is followed too. */
  function readFollowing(following: ReactiveEffect<State>): NonNullable<typeof current> {
    try {
      return { state: following.run() };
    } catch (error) {
      return { error };
    }
  }

  function startFollowing(): void {
    effect = new ReactiveEffect(() => copier.copy(read()));
    effect.scheduler = () => {
      current = undefined;
      for (const { listener } of [...subscriptions]) listener();
    };
    current = readFollowing(effect);
  }

  function stopFollowing(): void {
    effect?.stop();
    effect = undefined;
    current = undefined;
  }

  function subscribe(listener: () => void): () => void {
    const subscription = { listener };
    subscriptions.add(subscription);
    if (!effect) startFollowing();
    return () => {
      subscriptions.delete(subscription);
      if (!subscriptions.size) stopFollowing();
    };
  }

  return { getState, subscribe };
}
