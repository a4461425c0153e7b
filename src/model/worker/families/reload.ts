import { type Outdating, withOutdating } from '../../common/outdating.js';
import { takeRevision } from './history.js';

/** It tells one page, and returns what aborts that page's old instances. */
export type Follower = (outdating: Outdating) => (() => void)[];

/** Tells every page of one family's reloads, and remembers them for the pages that are away. */
export class Outdater {
  readonly followers = new Set<Follower>();
  /** All so far, but for those that a later one covers. */
  outdatings: Outdating[] = [];

  /** With no key, it is for all. */
  reload(key: string | undefined): void {
    const outdating = { revision: takeRevision(), key };
    this.outdatings = withOutdating(this.outdatings, outdating);
    // The app's listeners run last, so that whatever they send finds every page told.
    for (const abort of [...this.followers].flatMap((follower) => follower(outdating))) abort();
  }
}
