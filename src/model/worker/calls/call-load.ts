import { type Deferred, deferred } from '../../../common/deferred.js';
import { Fifo } from '../../common/fifo.js';

// A page's allowance is full at any one of these.
/** The page's time. In frames, that is about 100 ms. */
const ALLOWANCE_MS = 60;
const ALLOWANCE_BYTES = 16 << 20;
/** A cheap function may turn slow, and the uses that are on their way by then still run. */
const ALLOWANCE_USES = 200;
/** The same, for a call whose page has not said yet what a use costs. */
const FIRST_USES = 16;

/** What the uses of one call's functions cost its page. The page says that when it reaches a mark among those uses. */
export class CallLoad {
  /** Whether it has used a function since its last checkpoint. */
  hasNewUses = false;
  /** Whether it has made uses beyond the page's allowance. It waits for those by itself, so they hold up no other call. */
  hasOverrun = false;
  readonly #sendMark: () => void;
  /** The marks that the page has yet to reach, each with the number of uses before it. */
  readonly #marks = new Fifo<{ uses: number; reached: Deferred }>();
  #usesSinceMark = 0;
  #loadOfUse = 1 / FIRST_USES;
  #hasEnded = false;

  constructor(sendMark: () => void) {
    this.#sendMark = sendMark;
  }

  /** Returns the part of the page's allowance that this use takes. */
  noteUse(bytes: number): number {
    this.hasNewUses = true;
    this.#usesSinceMark++;
    return Math.max(this.#loadOfUse, bytes / ALLOWANCE_BYTES);
  }

  /** Resolves when the page has run all uses so far. */
  async catchUp(): Promise<void> {
    if (this.#hasEnded) return;
    const reached = deferred();
    this.#marks.push({ uses: this.#usesSinceMark, reached });
    this.#usesSinceMark = 0;
    this.#sendMark();
    await reached.promise;
  }

  /** `costMs` is what the uses since the mark before have cost the page. The time until now would also count a slow page. */
  noteReached(costMs: number): void {
    const mark = this.#marks.shift();
    if (mark?.uses) this.#loadOfUse = Math.max(costMs / mark.uses / ALLOWANCE_MS, 1 / ALLOWANCE_USES);
    mark?.reached.resolve();
  }

  /** The call has settled, or has lost its page. */
  end(): void {
    this.#hasEnded = true;
    this.hasNewUses = false;
    for (const { reached } of this.#marks.takeAll()) reached.resolve();
  }
}
