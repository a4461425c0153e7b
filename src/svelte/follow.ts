import { createSubscriber } from 'svelte/reactivity';
import { isHydrating } from './internals.js';

/**
 * Returns a function to call in each read of a value from outside Svelte. It makes the read reactive, and tells
 * whether to give the initial value, which is what a server renders and a page hydrates with.
 */
export function follow(subscribe: (onChange: () => void) => () => void): () => boolean {
  if (typeof document === 'undefined') return () => true;
  let showsInitial = isHydrating();
  let update: (() => void) | undefined;
  const track = createSubscriber((onChange) => {
    update = onChange;
    return subscribe(onChange);
  });
  if (showsInitial) {
    void Promise.resolve().then(() => {
      showsInitial = false;
      update?.();
    });
  }
  return () => {
    track();
    return showsInitial;
  };
}
