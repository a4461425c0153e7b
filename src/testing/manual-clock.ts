import type { Cancel, FrameClock } from '../page/clock.js';

interface Timer {
  due: number;
  callback(): void;
}

/** A page whose time and frames move only when told to. */
export class ManualClock implements FrameClock {
  time = 0;
  hidden = false;
  readonly #timers = new Set<Timer>();
  readonly #steps = new Set<() => void>();

  get isIdle(): boolean {
    return !this.#timers.size && !this.#steps.size;
  }

  now(): number {
    return this.time;
  }

  elapsed(): number {
    return this.time;
  }

  isHidden(): boolean {
    return this.hidden;
  }

  frames(step: () => void): Cancel {
    this.#steps.add(step);
    return () => this.#steps.delete(step);
  }

  timer(callback: () => void, delayMs: number): Cancel {
    const timer = { due: this.time + delayMs, callback };
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  runFrame(): void {
    for (const step of [...this.#steps]) step();
  }

  /** Moves time, and runs each timer as it falls due. Before and after each, frames run until none is wanted. */
  advance(ms: number): void {
    const end = this.time + ms;
    for (;;) {
      while (this.#steps.size) this.runFrame();
      const [timer] = [...this.#timers].sort((a, b) => a.due - b.due);
      if (!timer || timer.due > Math.max(end, this.time)) break;
      this.time = Math.max(this.time, timer.due);
      this.#timers.delete(timer);
      timer.callback();
    }
    this.time = Math.max(this.time, end);
  }
}
