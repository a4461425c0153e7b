import { concerns, type Outdating } from '../../common/outdating.js';
import { takeRevision } from './history.js';

/** A page that has missed the reloads of more keys than this reloads all. */
const MAX_REMEMBERED = 100;

/** It tells one page, and returns what aborts that page's old instances. */
export type Follower = (outdating: Outdating) => (() => void)[];

const covers = (newer: Outdating, older: Outdating): boolean =>
  newer.isReset || (!older.isReset && concerns(newer, older.key));

/** Tells every page of one family's reloads and resets, and remembers them for the pages that are away. */
export class Outdater {
  readonly followers = new Set<Follower>();
  /** All so far, but for those that a later one covers. */
  outdatings: Outdating[] = [];

  /** With no key, it is for all. */
  reload(keyText: string | undefined): void {
    this.#outdate({ revision: takeRevision(), key: keyText, isReset: false });
  }

  reset(): void {
    this.#outdate({ revision: takeRevision(), key: undefined, isReset: true });
  }

  hasOutdated(keyText: string, sinceRevision: number): boolean {
    return this.outdatings.some((each) => each.revision > sinceRevision && concerns(each, keyText));
  }

  #outdate(outdating: Outdating): void {
    this.#remember(this.outdatings.length < MAX_REMEMBERED ? outdating : { ...outdating, key: undefined });
    // The app's listeners run last, so that whatever they send finds every page told.
    for (const abort of [...this.followers].flatMap((follower) => follower(outdating))) abort();
  }

  #remember(outdating: Outdating): void {
    this.outdatings = [...this.outdatings.filter((older) => !covers(outdating, older)), outdating];
  }
}
