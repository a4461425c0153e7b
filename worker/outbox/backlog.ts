import type { DropReason } from '../../src/common/contract/dispatcher.js';
import type { Loss } from '../../src/common/wire/protocol.js';
import { ExpiryTimers } from './expiry-timers.js';
import { LossLedger } from './loss-ledger.js';
import type { OutgoingRun } from './outgoing-run.js';
import { SendBuffer } from './send-buffer.js';

/** The most that a worker keeps of what it has posted to a page that listens. */
const MAX_SPARE_BYTES = 32 << 20;

/** The ways in which a run leaves the send buffer, each with its entry in the ledger. */
export class Backlog {
  readonly buffer = new SendBuffer();
  readonly expiry = new ExpiryTimers((run) => this.drop(run, 'expired'));
  readonly ledger: LossLedger;

  constructor(onLoss: (loss: Loss, run: OutgoingRun | undefined) => void) {
    this.ledger = new LossLedger(onLoss);
  }

  /** Whether something was posted that the page has not confirmed. */
  get hasUnconfirmed(): boolean {
    return this.buffer.unacknowledged.size > 0 || this.ledger.hasUnconfirmed;
  }

  /** Takes a run out whole, as if it had never been posted. */
  withdraw(run: OutgoingRun): void {
    this.#remove(run);
    run.transmission = undefined;
  }

  /** The page has every batch up to `received`. */
  acknowledge(received: number): void {
    for (const run of this.buffer.unacknowledged) {
      if (run.transmission!.sequence > received) break;
      this.#remove(run);
      run.release();
    }
    this.ledger.acknowledge(received);
  }

  drop(run: OutgoingRun, reason: DropReason): void {
    if (run.isReleased) return;
    this.#remove(run);
    run.release();
    this.ledger.record(run, run.size, reason);
  }

  /** Drops the oldest command of the lowest priority. */
  evict(): void {
    const run = this.buffer.findVictim();
    if (run.size === 1) return this.drop(run, 'overflow');
    this.ledger.record(run, 1, 'overflow');
    run.start++;
    this.buffer.size--;
  }

  /**
   * Lets go of the oldest copies of what a listening page has been sent. A blocked worker hears no acknowledgement,
   * and would otherwise keep all that it sends. It halves them at a time, so that it seldom has to run.
   */
  trimSpareCopies(maxCount: number): void {
    const { buffer } = this;
    const maxBytes = buffer.unacknowledgedBytes > MAX_SPARE_BYTES ? MAX_SPARE_BYTES / 2 : Infinity;
    const isOver = (): boolean => buffer.size > maxCount || buffer.unacknowledgedBytes > maxBytes;
    if (!isOver()) return;
    for (const run of buffer.unacknowledged) {
      this.drop(run, buffer.size > maxCount ? 'overflow' : 'disconnected');
      if (!isOver()) break;
    }
  }

  #remove(run: OutgoingRun): void {
    this.buffer.remove(run);
    if (run.options) this.expiry.stop(run);
  }
}
