import { Fifo } from '../../common/fifo.js';

/** How many microtasks a loop is given to go from one turn to its next wait. */
const MICROTASKS_PER_TURN = 4;

/**
 * Lets any number of loops share one thread, and one pause. The loops take turns, and no loop gets a turn while a
 * pause is due.
 */
export class Turns {
  readonly #isPauseDue: () => boolean;
  readonly #pause: () => Promise<void>;
  readonly #waiting = new Fifo<() => void>();
  #isRunning = false;

  constructor(isPauseDue: () => boolean, pause: () => Promise<void>) {
    this.#isPauseDue = isPauseDue;
    this.#pause = pause;
  }

  /** Whether a loop has to wait for its turn, or may go on at once. */
  get mustWait(): boolean {
    return !this.#waiting.isEmpty || this.#isPauseDue();
  }

  wait(resume: () => void): void {
    this.#waiting.push(resume);
    if (!this.#isRunning) void this.#run();
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (!this.#waiting.isEmpty) {
      if (this.#isPauseDue()) await this.#pause();
      this.#waiting.shift()!();
      for (let count = 0; count < MICROTASKS_PER_TURN; count++) await Promise.resolve();
    }
    this.#isRunning = false;
  }
}
