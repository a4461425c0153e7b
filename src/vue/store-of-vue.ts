import { isReactive, isReadonly, isRef, isShallow, toRaw } from 'vue';
import { inheritedGetters } from '../common/arguments/kinds.js';
import { isFunction } from '../common/checks/shapes.js';
import type { Library } from '../common/copies/library.js';
import { storeOf } from '../common/copies/store-of.js';
import { demand } from '../common/errors/error.js';
import type { Readable } from '../common/state/readable.js';
import { VueTracker } from './tracker.js';

const VUE: Library = {
  identityOf: toRaw,
  plainArrayOf: toRaw,
  membersOf(value) {
    // Vue unwraps no ref in an array or a map.
    if (isRef(value)) return ['value'];
    if (!isReactive(value) && !isReadonly(value)) return undefined;
    return [...new Set([...Object.keys(value), ...inheritedGetters(toRaw(value))])];
  },
  rankOf(value) {
    if (!isReactive(value) && !isRef(value)) return 0;
    return isShallow(value) ? 1 : 2;
  },
  createTracker: (tell) => new VueTracker(tell),
};

/**
 * The `store` of a view-model whose state is Vue's or Pinia's. It has all that `read` returns, with computed values and
 * the getters of classes. It reads only the objects that have changed.
 *
 * @example
 * const store = storeOfVue(() => ({ ...cart.$state, total: cart.total }));
 */
export function storeOfVue<State>(read: () => State): Readable<State> {
  demand(isFunction(read), 'The argument of storeOfVue', 'a function, such as () => state');
  return storeOf(VUE, read);
}
