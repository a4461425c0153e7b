import { deferred } from '../../../common/deferred.js';

/** Whoever prefetches ignores the outcome, and that is no unhandled rejection. */
export function ignorable(ready: Promise<void>): Promise<void> {
  ready.catch(() => {});
  return ready;
}

/** The promise of `ready()`, for one opening of a model. */
export class Readiness {
  isPending = true;
  readonly #outcome = deferred();
  readonly promise = ignorable(this.#outcome.promise);

  /** A promise that has settled stays as it is. */
  settle(error: Error | undefined): void {
    if (!this.isPending) return;
    this.isPending = false;
    if (error) return this.#outcome.reject(error);
    // React's `use` reads these two fields, and then does not suspend.
    void Object.assign(this.promise, { status: 'fulfilled', value: undefined });
    this.#outcome.resolve();
  }
}
