import { isObject } from '../../common/checks/shapes.js';
import { randomId } from '../../common/random-id.js';
import type { Commit } from './database.js';

/** How long after a commit has begun its second announcement is overdue. */
const OVERDUE_MS = 300;
const TRANSITIONS = ['pagehide', 'pageshow'];

type Announcement =
  | { kind: 'begun'; id: string }
  | { kind: 'done'; id: string; commit: Commit | undefined }
  | { kind: 'deleted' };

/**
 * A commit of another copy, or else: `changed`, something may have been committed; `deleted`, the whole store is gone;
 * `leaving` and `back`, this page is hidden or shown.
 */
export type News = Commit | 'changed' | 'deleted' | 'leaving' | 'back';
type OnNews = (news: News) => void;

/**
 * Tells the other copies of each commit twice. The second announcement, when it is done, brings the commit itself,
 * so that a copy which is up to date need not touch the database. The first, as it begins, is for a writer that then
 * blocks or dies: a copy that does not get the second in time reads the database.
 */
export class Announcements {
  readonly #channel: BroadcastChannel;
  readonly #onNews: OnNews;
  /** A timer for each commit that has begun, by its id. */
  readonly #awaited = new Map<string, number>();
  #isClosed = false;

  constructor(name: string, onNews: OnNews) {
    this.#onNews = onNews;
    this.#channel = new BroadcastChannel(name);
    this.#channel.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (isObject(data)) this.#hear(data as Announcement);
    };
    for (const type of TRANSITIONS) globalThis.addEventListener?.(type, this.#onTransition);
  }

  /** Announces a commit that has just been handed to the browser. */
  async announce(outcome: Promise<Commit | undefined>): Promise<Commit | undefined> {
    const id = randomId();
    let commit: Commit | undefined;
    this.#post({ kind: 'begun', id });
    try {
      commit = await outcome;
      return commit;
    } finally {
      this.#post({ kind: 'done', id, commit });
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#channel.close();
    for (const type of TRANSITIONS) globalThis.removeEventListener?.(type, this.#onTransition);
    for (const timer of this.#awaited.values()) clearTimeout(timer);
  }

  #post(announcement: Announcement): void {
    if (!this.#isClosed) this.#channel.postMessage(announcement);
  }

  #hear(announcement: Announcement): void {
    switch (announcement.kind) {
      case 'begun': {
        const overdue: Announcement = { kind: 'done', id: announcement.id, commit: undefined };
        this.#awaited.set(
          announcement.id,
          setTimeout(() => this.#hear(overdue), OVERDUE_MS),
        );
        return;
      }
      case 'done': {
        clearTimeout(this.#awaited.get(announcement.id));
        // A commit that comes late may belong to a database that has been deleted since.
        const isInTime = this.#awaited.delete(announcement.id);
        return this.#onNews((isInTime && announcement.commit) || 'changed');
      }
      case 'deleted':
        return this.#onNews('deleted');
    }
  }

  readonly #onTransition = ({ type }: Event): void => this.#onNews(type === 'pagehide' ? 'leaving' : 'back');
}
