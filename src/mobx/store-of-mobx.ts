import { isObservable, isObservableArray, isObservableObject, isObservableProp } from 'mobx';
import { inheritedGetters } from '../common/arguments/kinds.js';
import type { Library } from '../common/copies/library.js';
import { storeOf } from '../common/copies/store-of.js';
import { demand } from '../common/errors/error.js';
import type { Readable } from '../common/state/readable.js';
import { MobxTracker } from './tracker.js';
import { isContainer } from './unread-objects.js';

const MOBX: Library = {
  identityOf: (value) => value,
  plainArrayOf: (array) => (isObservableArray(array) ? array.slice() : array),
  membersOf(value) {
    if (!isObservableObject(value)) return undefined;
    // A computed member is not enumerable. Neither are a library's own books, such as those of mobx-state-tree.
    const isMember = (name: string): boolean =>
      Object.prototype.propertyIsEnumerable.call(value, name) || isObservableProp(value, name);
    return [...new Set([...Object.getOwnPropertyNames(value).filter(isMember), ...inheritedGetters(value)])];
  },
  rankOf: (value) => (isContainer(value) ? 1 : 0),
  createTracker: (tell) => new MobxTracker(tell),
};

/**
 * The `store` of a view-model whose state is MobX's. It has all members of `source`, with those that are computed or
 * inherited. It reads only the objects that have changed.
 *
 * @example
 * const cart = new Cart();
 * export const models = { cart: { store: storeOfMobx(cart), add: cart.add } };
 */
export function storeOfMobx<State extends object>(source: State): Readable<State> {
  demand(isObservable(source), 'The argument of storeOfMobx', 'observable, as by makeAutoObservable');
  return storeOf(MOBX, () => source);
}
