import { isObject } from '../../common/checks/shapes.js';

/** How long after a commit has begun its news is overdue. */
const OVERDUE_MS = 300;

/**
 * Tells the other copies of each commit twice: as it begins, since the writer may then block or die, and when it is
 * done. The first can outrun the commit itself, so a copy that does not get the second looks once more.
 */
export class Announcements {
  readonly #channel: BroadcastChannel;
  readonly #overdue = new Map<unknown, number>();
  readonly #onNews: () => void;
  #isClosed = false;

  constructor(name: string, onNews: () => void) {
    this.#onNews = onNews;
    // A page hears nothing while it is in the back/forward cache.
    globalThis.addEventListener?.('pageshow', onNews);
    this.#channel = new BroadcastChannel(name);
    this.#channel.onmessage = ({ data }: MessageEvent<unknown>) => {
      const { commit, done } = isObject(data) ? data : { commit: undefined, done: true };
      this.#stopWaitingFor(commit);
      if (!done) this.#waitFor(commit);
      onNews();
    };
  }

  /** Announces a commit that has just been handed to the browser, and passes on its outcome. */
  async announce<Result>(outcome: Promise<Result>): Promise<Result> {
    const commit = Math.random();
    this.#post({ commit, done: false });
    try {
      return await outcome;
    } finally {
      this.#post({ commit, done: true });
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#channel.close();
    globalThis.removeEventListener?.('pageshow', this.#onNews);
    for (const commit of this.#overdue.keys()) this.#stopWaitingFor(commit);
  }

  #post(message: { commit: number; done: boolean }): void {
    if (!this.#isClosed) this.#channel.postMessage(message);
  }

  #waitFor(commit: unknown): void {
    const timer = setTimeout(() => {
      this.#overdue.delete(commit);
      this.#onNews();
    }, OVERDUE_MS);
    this.#overdue.set(commit, timer);
  }

  #stopWaitingFor(commit: unknown): void {
    clearTimeout(this.#overdue.get(commit));
    this.#overdue.delete(commit);
  }
}
