import { isObservable, isObservableObject, isObservableProp } from 'mobx';
import { inheritedGetters } from '../common/arguments/kinds.js';
import { demand } from '../common/errors/error.js';
import type { Readable } from '../common/state/readable.js';
import { type Library, StoreCopier } from '../common/state/store-copier.js';
import { TrackedRead } from './tracked-read.js';
import { followTopFields } from './top-fields.js';

const MOBX: Library = {
  identityOf: (value) => value,
  membersOf(value) {
    if (!isObservableObject(value)) return undefined;
    // A computed member is not enumerable. Neither are a library's own books, such as those of mobx-state-tree.
    const isMember = (name: string): boolean =>
      Object.prototype.propertyIsEnumerable.call(value, name) || isObservableProp(value, name);
    return [...new Set([...Object.getOwnPropertyNames(value).filter(isMember), ...inheritedGetters(value)])];
  },
};

/**
 * The `store` of a view-model whose state is MobX's. It has all members of `source`, with those that are computed or
 * inherited. A change costs no walk of the state, as it would with a reaction on `toJS`. Only a read does.
 *
 * @example
 * const cart = new Cart();
 * export const models = { cart: { store: storeOfMobx(cart), add: cart.add } };
 */
export function storeOfMobx<State extends object>(source: State): Readable<State> {
  demand(isObservable(source), 'The argument of storeOfMobx', 'observable, as by makeAutoObservable');
  const copier = new StoreCopier(MOBX);
  const subscriptions = new Set<{ listener(): void }>();
  /** The last one. It is set while there are listeners. */
  let reading: TrackedRead<State> | undefined;
  let stopFollowingTopFields: (() => void) | undefined;

  function tell(): void {
    for (const { listener } of [...subscriptions]) listener();
  }

  /** A reading that is replaced within an action still tells of its change, as other listeners have not read it. */
  function currentReading(): TrackedRead<State> {
    if (reading?.isCurrent) return reading;
    stopFollowingTopFields?.();
    const next = new TrackedRead(
      () => copier.copy(source),
      () => {
        // Until the next read, only these are told, so that progress shows during a long loop.
        if (reading === next) stopFollowingTopFields = followTopFields(source, tell);
        tell();
      },
    );
    reading = next;
    return next;
  }

  function stopFollowing(): void {
    stopFollowingTopFields?.();
    reading?.stop();
    reading = undefined;
  }

  function subscribe(listener: () => void): () => void {
    const subscription = { listener };
    subscriptions.add(subscription);
    currentReading();
    return () => {
      subscriptions.delete(subscription);
      if (!subscriptions.size) stopFollowing();
    };
  }

  return { getState: () => (reading ? currentReading().state : copier.copy(source)), subscribe };
}
