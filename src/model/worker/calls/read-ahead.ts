import { BATCH_BYTES } from '../../../common/wire/pacer.js';
import { READS_ON_DEMAND } from '../../common/streams.js';
import { SLICE_MS } from './hearing.js';

/** About what it takes to ask a worker for one item. */
const ROUND_TRIP_MS = 0.25;
/** The average goes back about as far as the reads that are made on demand. */
const MOST_CREDIT_MS = READS_ON_DEMAND * ROUND_TRIP_MS;

/** Decides whether one stream is read ahead, and how far. */
export class ReadAhead {
  /** How much sooner than round trips the latest items have come, in all. */
  #creditMs = 0;
  #isAllowed = true;

  noteItem(tookMs: number): void {
    const creditMs = this.#creditMs + ROUND_TRIP_MS - tookMs;
    this.#creditMs = Math.max(-MOST_CREDIT_MS, Math.min(creditMs, MOST_CREDIT_MS));
  }

  /** A reader that has interrupted once may do so again, and the source must then be where the reader is. */
  forbid(): void {
    this.#isAllowed = false;
  }

  /** Whether to do the read at `position`, when this much has been done since the reader last had all. */
  allows(position: number, bytes: number, ms: number): boolean {
    const isQuick = position > READS_ON_DEMAND && this.#creditMs > 0;
    return this.#isAllowed && isQuick && bytes < BATCH_BYTES && ms < SLICE_MS;
  }
}
