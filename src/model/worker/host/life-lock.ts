import { deferred } from '../../../common/deferred.js';
import type { Cancel } from '../../../common/timer.js';
import { holdLock } from '../../../common/wire/locks.js';

/** One page's use of the lock. */
export interface LockUse {
  /** Resolves with the lock's name once the lock is held, or with nothing if there is no lock to be had. */
  readonly name: Promise<string | undefined>;
  readonly release: Cancel;
}

/**
 * The Web Lock by which pages tell that their worker lives. A page that has left may return from the back/forward
 * cache and look again, or never return and never say so. So all pages share one lock.
 */
export class LifeLock {
  #held: LockUse | undefined;
  #users = 0;

  use(): LockUse {
    const name = deferred<string | undefined>();
    const held = (this.#held ??= { name: name.promise, release: holdLock(name.resolve) });
    this.#users++;
    const release = (): void => {
      if (--this.#users === 0) this.release();
    };
    return { name: held.name, release };
  }

  /** Releases the lock, even if a page still uses it. */
  release(): void {
    this.#held?.release();
    this.#held = undefined;
  }
}
