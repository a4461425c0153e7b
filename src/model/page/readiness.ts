import { deferred } from '../../common/deferred.js';

/** The promise of `ready()`, for one opening of a model. */
export class Readiness {
  isPending = true;
  readonly #outcome = deferred();
  readonly promise = this.#outcome.promise;

  constructor() {
    // Whoever prefetches ignores the outcome.
    this.promise.catch(() => {});
  }

  /** A second time does nothing. */
  settle(error: Error | undefined): void {
    if (!this.isPending) return;
    this.isPending = false;
    if (error) return this.#outcome.reject(error);
    // React's `use` reads these, and then does not suspend.
    void Object.assign(this.promise, { status: 'fulfilled', value: undefined });
    this.#outcome.resolve();
  }
}
