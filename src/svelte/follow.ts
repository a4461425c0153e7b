// @ts-expect-error This module, which every compiled component imports, has no declarations.
import { remove_textarea_child as clearIfHydrating } from 'svelte/internal/client';
import { createSubscriber } from 'svelte/reactivity';

/** Svelte has no public way to ask. But it empties a textarea for its bindings only while it hydrates. */
export function isHydrating(): boolean {
  const probe = document.createElement('textarea');
  probe.append(' ');
  (clearIfHydrating as (textarea: HTMLTextAreaElement) => void)(probe);
  return !probe.firstChild;
}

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
