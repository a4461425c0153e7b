import { type Invalidation, withInvalidation } from '../../common/invalidation.js';
import { takeRevision } from './history.js';

/** Tells one page of a reload, and returns the functions that abort that page's old instances. */
export type ReloadListener = (invalidation: Invalidation) => (() => void)[];

/** Tells every page of one family's reloads, and remembers them for the pages that are away. */
export class Reloader {
  readonly followers = new Set<ReloadListener>();
  /** All reloads so far, except for those that a later reload covers. */
  invalidations: Invalidation[] = [];

  /** With no key, the reload is for all keys. */
  reload(key: string | undefined): void {
    const invalidation = { revision: takeRevision(), key };
    this.invalidations = withInvalidation(this.invalidations, invalidation);
    // The app's listeners run last, so that whatever they send finds every page told.
    for (const abort of [...this.followers].flatMap((follower) => follower(invalidation))) abort();
  }
}
