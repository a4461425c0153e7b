import { BATCH_BYTES } from '../../../common/wire/pacer.js';
import { READS_ON_DEMAND } from '../../common/streams.js';
import { SLICE_MS } from './hearing.js';

/** About what it takes to ask a worker for one item. */
const ROUND_TRIP_MS = 0.25;
/** The average goes back about as far as the reads that are made on demand. */
const MOST_CREDIT_MS = READS_ON_DEMAND * ROUND_TRIP_MS;

/** Decides whether one stream is read ahead, and how far. */
export class ReadAhead {
  /** The streams that are long and quick. They share one batch, so that a reply waits for no more than that. */
  readonly #sharing: Set<ReadAhead>;
  /** How much sooner than round trips the latest items have come, in all. */
  #creditMs = 0;
  #isAllowed = true;

  constructor(sharing: Set<ReadAhead>) {
    this.#sharing = sharing;
  }

  noteItem(tookMs: number): void {
    const creditMs = this.#creditMs + ROUND_TRIP_MS - tookMs;
    this.#creditMs = Math.max(-MOST_CREDIT_MS, Math.min(creditMs, MOST_CREDIT_MS));
  }

  /** For a stream that has ended, or whose reader has interrupted: it may do so again, and the source must be where it is. */
  forbid(): void {
    this.#sharing.delete(this);
    this.#isAllowed = false;
  }

  /** Whether to do the read at `position`, when this much has been done since the reader last had all. */
  allows(position: number, bytes: number, ms: number): boolean {
    if (!this.#isAllowed || position < READS_ON_DEMAND) return false;
    const isQuick = this.#creditMs > 0;
    if (isQuick) this.#sharing.add(this);
    else this.#sharing.delete(this);
    const { size } = this.#sharing;
    return isQuick && position > READS_ON_DEMAND && bytes * size < BATCH_BYTES && ms * size < SLICE_MS;
  }
}
