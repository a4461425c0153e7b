import { isObject } from '../../common/checks/shapes.js';
import type { NumberedCommit } from './log.js';

/** How long after a commit has begun its second announcement is overdue. */
const OVERDUE_MS = 300;

type Announcement =
  { id: number; stage: 'begun' } | { id: number; stage: 'done'; commit: NumberedCommit | undefined };

/** Hears that the log may have grown. Without the commit, it has to read the database. */
type OnNews = (commit?: NumberedCommit) => void;

/**
 * Tells the other copies of each commit twice. The second announcement, when it is done, brings the commit itself,
 * so that a copy which is up to date need not touch the database. The first, as it begins, is for a writer that then
 * blocks or dies: a copy that does not get the second in time reads the database.
 */
export class Announcements {
  readonly #channel: BroadcastChannel;
  readonly #onNews: OnNews;
  /** A timer for each commit that has begun, by its id. */
  readonly #awaited = new Map<number, number>();
  #isClosed = false;

  constructor(name: string, onNews: OnNews) {
    this.#onNews = onNews;
    this.#channel = new BroadcastChannel(name);
    this.#channel.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (isObject(data)) this.#hear(data as Announcement);
      else onNews();
    };
    globalThis.addEventListener?.('pageshow', this.#onPageShow);
  }

  /** Announces a commit that has just been handed to the browser. It is the last of those that `outcome` gives. */
  async announce(outcome: Promise<NumberedCommit[]>): Promise<NumberedCommit[]> {
    const id = Math.random();
    let commits: NumberedCommit[] = [];
    this.#post({ id, stage: 'begun' });
    try {
      commits = await outcome;
      return commits;
    } finally {
      this.#post({ id, stage: 'done', commit: commits.at(-1) });
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#channel.close();
    globalThis.removeEventListener?.('pageshow', this.#onPageShow);
    for (const timer of this.#awaited.values()) clearTimeout(timer);
  }

  #post(announcement: Announcement): void {
    if (!this.#isClosed) this.#channel.postMessage(announcement);
  }

  #hear(announcement: Announcement): void {
    const { id } = announcement;
    if (announcement.stage === 'begun') {
      const timer = setTimeout(() => this.#hear({ id, stage: 'done', commit: undefined }), OVERDUE_MS);
      this.#awaited.set(id, timer);
      return;
    }
    clearTimeout(this.#awaited.get(id));
    // A commit that comes late may belong to a database that has been deleted since.
    const isInTime = this.#awaited.delete(id);
    this.#onNews(isInTime ? announcement.commit : undefined);
  }

  // A page hears nothing while it is in the back/forward cache.
  readonly #onPageShow = (): void => this.#onNews();
}
