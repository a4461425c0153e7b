// React puts a component on the page, and subscribes it in a later task. A frame in between would run commands on a
// component that has missed a state. So the hook notes each such component here, and hosts wait for it.

/** For each, by the promise of its release, whether it has missed a state. */
const lateSubscribers = /* @__PURE__ */ new Map<Promise<void>, () => boolean>();

/** Returns what to call once the component has subscribed, or has left the page. */
export function addLateSubscriber(hasMissedState: () => boolean): () => void {
  let resolve: () => void;
  const released = new Promise<void>((done) => (resolve = done));
  lateSubscribers.set(released, hasMissedState);
  // The component keeps this function, so it must not refer to `hasMissedState`, which holds a whole state.
  return () => {
    lateSubscribers.delete(released);
    resolve();
  };
}

/** If a late subscriber has missed a state, a promise of its release. */
export function waitForLateSubscriber(): Promise<void> | undefined {
  for (const [released, hasMissedState] of lateSubscribers) {
    if (hasMissedState()) return released;
  }
  return undefined;
}
