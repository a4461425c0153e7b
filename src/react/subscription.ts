import { addLateSubscriber } from '../common/model/late-subscribers.js';
import type { Readable } from '../model/api.js';

/** One component's subscription to a model. */
export class Subscription<State> {
  readonly #readable: Readable<State>;
  #isSubscribed = false;
  #releaseCommands: (() => void) | undefined;

  constructor(readable: Readable<State>) {
    this.#readable = readable;
  }

  readonly subscribe = (onChange: () => void): (() => void) => {
    const unsubscribe = this.#readable.subscribe(onChange);
    this.#isSubscribed = true;
    this.#releaseCommands?.();
    return () => {
      this.#isSubscribed = false;
      unsubscribe();
    };
  };

  /** Until React subscribes, commands wait whenever the state is no longer the `rendered` one. Returns the undo. */
  holdCommands(rendered: State): (() => void) | undefined {
    // Suspense runs layout effects again when it shows a component, which has stayed subscribed.
    if (this.#isSubscribed) return;
    this.#releaseCommands = addLateSubscriber(() => this.#readable.getState() !== rendered);
    return this.#releaseCommands;
  }
}
