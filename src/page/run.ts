import type { DropReason, Signal } from '../common/dispatcher.js';
import type { InLane } from '../common/lanes.js';
import type { FeatureQueue } from './feature-queue.js';

/** What sets one command apart from the ordinary. */
export interface Terms {
  sticky?: boolean;
  coalescingKey?: string;
  expiryMs?: number;
  signal?: Signal;
  /** Where it was dispatched, in debug mode. */
  stack?: string;
  /** Called once: with a reason if the command is dropped, and with none just before it runs. */
  onEnd?(reason?: DropReason): void;
}

/**
 * Commands of one feature, priority and age, oldest first. A burst waits in this form, as it arrived, and so
 * costs no object for each command. A command with terms is a run of its own.
 */
export class Run implements InLane<Run> {
  previous: Run | undefined;
  next: Run | undefined;
  /** How many of its commands have left. */
  cursor = 0;
  /** Whether it has had to wait for an implementation. */
  waited = false;
  #args: string | (unknown[] | undefined)[];

  constructor(
    readonly queue: FeatureQueue,
    readonly priority: number,
    readonly dispatchedAt: number,
    /** They rise in order of arrival, across all features. */
    readonly ids: number[],
    readonly methods: string[],
    args: string | unknown[][],
    readonly terms?: Terms,
    /** The connection that it came by. */
    readonly source?: object,
  ) {
    this.#args = args;
  }

  get size(): number {
    return this.ids.length - this.cursor;
  }

  /** The id of its oldest command. */
  get id(): number {
    return this.ids[this.cursor]!;
  }

  /** Text is parsed on first use, which is mostly inside the frame budget. Damaged text gives `undefined`. */
  argsAt(index: number): unknown[] | undefined {
    if (typeof this.#args === 'string') {
      try {
        this.#args = Array.from(JSON.parse(this.#args) as unknown[][]);
      } catch {
        this.#args = [];
      }
    }
    const args = this.#args[index];
    return Array.isArray(args) ? args : undefined;
  }
}
