import type { Readable } from '../state/readable.js';
import type { Library } from './library.js';
import { StoreCopier } from './store-copier.js';

/** A store whose states are frozen copies of what `read` gives. It follows the library only while it has listeners. */
export function storeOf<State>(library: Library, read: () => State): Readable<State> {
  const copier = new StoreCopier(library, read);
  const subscriptions = new Set<{ listener(): void }>();

  function tell(): void {
    for (const { listener } of [...subscriptions]) listener();
  }

  function subscribe(listener: () => void): () => void {
    const subscription = { listener };
    if (subscriptions.add(subscription).size === 1) copier.follow(library.createTracker(tell));
    return () => {
      if (subscriptions.delete(subscription) && !subscriptions.size) copier.stopFollowing();
    };
  }

  return { getState: () => copier.getState(), subscribe };
}
