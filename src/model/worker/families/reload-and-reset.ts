import { type Outdating, withOutdating } from '../../common/outdating.js';
import { takeRevision } from './history.js';

/** It tells one page, and returns what aborts that page's old instances. */
export type Follower = (outdating: Outdating) => (() => void)[];

/** Tells every page of one family's reloads and resets, and remembers them for the pages that are away. */
export class Outdater {
  readonly followers = new Set<Follower>();
  /** All so far, but for those that a later one covers. */
  outdatings: Outdating[] = [];
  /** The revision of the last reset. */
  resetAt = 0;

  /** With no key, it is for all. */
  reload(keyText: string | undefined): void {
    this.#outdate({ revision: takeRevision(), key: keyText, isReset: false });
  }

  reset(): void {
    this.resetAt = takeRevision();
    this.#outdate({ revision: this.resetAt, key: undefined, isReset: true });
  }

  #outdate(outdating: Outdating): void {
    this.outdatings = withOutdating(this.outdatings, outdating);
    // The app's listeners run last, so that whatever they send finds every page told.
    for (const abort of [...this.followers].flatMap((follower) => follower(outdating))) abort();
  }
}
