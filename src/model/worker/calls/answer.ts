import { KRelayError } from '../../../common/errors/error.js';

/**
 * The promise that a page's function returns in the worker. It asks for its outcome only when somebody listens. So a flood
 * of progress leaves nothing to keep, and an error that nobody hears can be told.
 */
export class Answer implements PromiseLike<unknown> {
  readonly #ask: () => Promise<unknown>;
  #outcome: Promise<unknown> | undefined;

  constructor(ask: () => Promise<unknown>) {
    this.#ask = ask;
  }

  get isHeard(): boolean {
    return !!this.#outcome;
  }

  then<Fulfilled, Rejected>(
    onFulfilled?: ((value: unknown) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.#outcome ??= this.#ask();
    return this.#outcome.then(onFulfilled, onRejected);
  }

  /** A function that was meant as a comparison, say, would otherwise sort nothing in silence. */
  [Symbol.toPrimitive](): never {
    throw new KRelayError('invalid-argument', 'A function of the page returns a promise. Await it.');
  }

  static {
    // For `catch`, `finally` and `instanceof`.
    Object.setPrototypeOf(this.prototype, Promise.prototype);
  }
}
