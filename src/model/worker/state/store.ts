export interface Store {
  getState(): unknown;
  subscribe(listener: () => void): unknown;
}

/** Follows a store, until the returned function is called. A store's `subscribe` may return no way to stop. */
export function follow(store: Store, listener: () => void): () => void {
  let current: (() => void) | undefined = listener;
  const subscription = store.subscribe(() => current?.()) as
    (() => void) | { unsubscribe?(): void } | undefined;
  return () => {
    current = undefined;
    if (typeof subscription === 'function') subscription();
    else subscription?.unsubscribe?.();
  };
}
