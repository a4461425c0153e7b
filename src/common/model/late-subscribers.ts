// React puts a component on the page, and subscribes it in a later task. A frame in between would run commands on a
// component that has missed a state. So the hook notes each such component here, and hosts wait for it.

interface LateSubscriber {
  hasMissedState(): boolean;
  released: Promise<void>;
}

const lateSubscribers = /* @__PURE__ */ new Set<LateSubscriber>();

/** Returns what to call once the component has subscribed, or has left the page. */
export function addLateSubscriber(hasMissedState: () => boolean): () => void {
  let resolve: () => void;
  const subscriber = { hasMissedState, released: new Promise<void>((done) => (resolve = done)) };
  lateSubscribers.add(subscriber);
  return () => {
    lateSubscribers.delete(subscriber);
    resolve();
  };
}

/** If a late subscriber has missed a state, a promise of its release. */
export function waitForLateSubscriber(): Promise<void> | undefined {
  return [...lateSubscribers].find((subscriber) => subscriber.hasMissedState())?.released;
}
