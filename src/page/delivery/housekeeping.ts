import type { Cancel, FrameClock } from '../clock.js';
import type { CommandQueue } from '../queue/command-queue.js';
import type { CurrentOptions } from '../relay-options.js';

/** No event tells that a node is back in the document, least of all in a shadow root, so the relay looks. */
const RETURN_CHECK_MS = 100;
/** A timer may stand still while the device sleeps, so the wall clock is looked at this often. */
const EXPIRY_CHECK_MS = 500;
/** Work that has used up its budget goes on about a frame later. */
const FRAME_MS = 16;

/** The timer that settles departures, drops what has expired and notices owners that are back. */
export class Housekeeping {
  readonly #queue: CommandQueue;
  readonly #options: CurrentOptions;
  readonly #clock: FrameClock;
  readonly #onDone: () => void;
  #timer: { delayMs: number; cancel: Cancel } | undefined;
  #hasWorkLeft = false;

  constructor(queue: CommandQueue, options: CurrentOptions, clock: FrameClock, onDone: () => void) {
    this.#queue = queue;
    this.#options = options;
    this.#clock = clock;
    this.#onDone = onDone;
  }

  /** Sets the timer, brings it forward or gives it up, as the queue now needs. */
  schedule(): void {
    const delayMs = this.#delayNeeded();
    if (delayMs === Infinity) return this.cancel();
    if (this.#timer && this.#timer.delayMs <= delayMs) return;
    this.cancel();
    this.#timer = { delayMs, cancel: this.#clock.timer(() => this.#run(), delayMs) };
  }

  cancel(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #delayNeeded(): number {
    const { features, size } = this.#queue;
    if (this.#hasWorkLeft && size) return FRAME_MS;
    // A departure is settled once its task has ended: StrictMode unregisters and registers again within one.
    if (features.leaving.size) return 0;
    if (features.dormant.size) return RETURN_CHECK_MS;
    return size ? EXPIRY_CHECK_MS : Infinity;
  }

  #run(): void {
    this.cancel();
    // Each drop may call the app, so drops keep to the frame budget too.
    const deadline = this.#clock.elapsed() + Math.max(1, this.#options.frameBudgetMs);
    const hasTime = (): boolean => this.#clock.elapsed() < deadline;
    this.#queue.features.refreshDormant();
    this.#hasWorkLeft = !(this.#queue.dropExpired(hasTime) && this.#queue.settleDepartures(hasTime));
    this.#onDone();
  }
}
