import type { Action } from '../protocol.js';

/** What `dispatch` returns for an action that goes to the worker: a promise of that action, which has its fields too. */
export class Receipt extends Promise<Action> {
  #isHeard = false;

  /** It settles when all `outcomes` have succeeded, or one has failed. */
  static of(action: Action, outcomes: Promise<unknown>[]): Receipt {
    const receipt = new Receipt(
      (resolve, reject) => void Promise.all(outcomes).then(() => resolve(action), reject),
    );
    return Object.assign(receipt, action);
  }

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<Fulfilled = Action, Rejected = never>(
    onFulfilled?: ((action: Action) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.#isHeard = true;
    return super.then(onFulfilled, onRejected);
  }

  /** Passes on a failure that nobody else listens to. The result resolves when the receipt has settled. */
  catchUnheard(onFailure: (error: unknown) => void): Promise<unknown> {
    return super.then(undefined, (error: unknown) => {
      if (!this.#isHeard) onFailure(error);
    });
  }
}
