import type { DropReason } from '../src/common/dispatcher.js';
import type { Notice } from '../src/common/protocol.js';
import { guard, type Report } from '../src/common/reporting.js';
import { SignalWatch } from '../src/common/signal-watch.js';
import type { Run } from './run.js';
import { isTicketed } from './terms.js';

/** What the worker holds for commands that have left: each one's `onDrop`, `signal` and callbacks. */
export class Tickets {
  readonly #held = new Map<number, Run>();
  readonly #signals: SignalWatch<Run>;
  readonly #report: Report;

  constructor(report: Report, onAbort: (runs: Run[]) => void) {
    this.#report = report;
    this.#signals = new SignalWatch(onAbort);
  }

  countCallbacks(): number {
    let count = 0;
    for (const { terms } of this.#held.values()) count += terms!.callbacks?.size ?? 0;
    return count;
  }

  hold(run: Run): void {
    const { terms } = run;
    if (!terms || !isTicketed(terms)) return;
    this.#held.set(run.serial, run);
    if (terms.signal) this.#signals.add(terms.signal, run);
  }

  /** Lets go of all that is held for the command. With a `reason`, its `onDrop` runs, unless the command has. */
  release(run: Run, reason?: DropReason): void {
    if (!run.terms || !this.#held.delete(run.serial)) return;
    const { signal, onDrop } = run.terms;
    if (signal) this.#signals.delete(signal, run);
    if (reason && onDrop) guard(this.#report, 'onDrop', () => onDrop(reason));
  }

  releaseUpTo(serial: number, reason?: DropReason): void {
    for (const run of [...this.#held.values()])
      if (run.postedTo && run.serial <= serial) this.release(run, reason);
  }

  takeNotice([serial, what]: Notice): void {
    const run = this.#held.get(serial);
    if (!run) return;
    const terms = run.terms!;
    if (typeof what === 'number') {
      terms.callbacks?.delete(what);
    } else if (what === 'ran') {
      if (terms.signal) this.#signals.delete(terms.signal, run);
      terms.signal = terms.onDrop = undefined;
    } else {
      return this.release(run, what);
    }
    if (!terms.callbacks?.size) terms.callbacks = undefined;
    if (!isTicketed(terms)) this.release(run);
  }

  call(serial: number, index: number, args: unknown[]): void {
    const run = this.#held.get(serial);
    const callback = run?.terms!.callbacks?.get(index);
    if (callback)
      guard(this.#report, `A callback of ${run!.feature}.${run!.methodAt(0)}()`, () => callback(...args));
  }
}
