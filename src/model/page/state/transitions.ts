import type { Schedule } from '../../../common/state/status.js';

/** Keeps the app's code out of a change that has several steps. A listener may close the host, or start it again. */
export class Transitions {
  /** Set during a transition. */
  #postponed: (() => void)[] | undefined;

  /** Runs at once, unless a transition is under way. */
  readonly afterwards: Schedule = (notify) => {
    if (this.#postponed) this.#postponed.push(notify);
    else notify();
  };

  run(change: () => void): void {
    if (this.#postponed) return change();
    const postponed: (() => void)[] = (this.#postponed = []);
    try {
      change();
    } finally {
      this.#postponed = undefined;
    }
    for (const notify of postponed) notify();
  }
}
