import { createSubscriber } from 'svelte/reactivity';

const seenMarkers = /* @__PURE__ */ new WeakSet<Node>();
let isHydratingNow: boolean | undefined;

/** Svelte's server opens what it renders with the comment `[`. */
function findServerMarker(): Node | undefined {
  const comments = document.createTreeWalker(document, NodeFilter.SHOW_COMMENT);
  while (comments.nextNode()) {
    if (comments.currentNode.nodeValue === '[') return comments.currentNode;
  }
  return undefined;
}

/**
 * Svelte does not say whether it is hydrating. So the first script that asks on a server-rendered page is taken to
 * be. If that is wrong, a component shows the initial value for a microtask, which is never painted.
 */
function isHydrating(): boolean {
  if (isHydratingNow !== undefined) return isHydratingNow;
  const marker = findServerMarker();
  isHydratingNow = !!marker && !seenMarkers.has(marker);
  if (marker) seenMarkers.add(marker);
  void Promise.resolve().then(() => {
    isHydratingNow = undefined;
  });
  return isHydratingNow;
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
