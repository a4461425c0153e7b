import type { DropReason } from '../src/common/dispatcher.js';
import type { Notice } from '../src/common/protocol.js';
import { guard, type Report } from '../src/common/reporting.js';
import { SignalWatch } from '../src/common/signal-watch.js';
import { type Command, isTicketed } from './command.js';

/** What the worker holds for commands that have left: each one's `onDrop`, `signal` and callbacks. */
export class Tickets {
  readonly #held = new Map<number, Command>();
  readonly #signals: SignalWatch<Command>;
  readonly #report: Report;

  constructor(report: Report, onAbort: (commands: Command[]) => void) {
    this.#report = report;
    this.#signals = new SignalWatch(onAbort);
  }

  countCallbacks(): number {
    let count = 0;
    for (const { terms } of this.#held.values()) count += terms!.callbacks?.size ?? 0;
    return count;
  }

  hold(command: Command): void {
    const { terms } = command;
    if (!terms || !isTicketed(terms)) return;
    this.#held.set(command.serial, command);
    if (terms.signal) this.#signals.add(terms.signal, command);
  }

  /** Lets go of all that is held for the command. With a `reason`, its `onDrop` runs, unless the command has. */
  release(command: Command, reason?: DropReason): void {
    if (!this.#held.delete(command.serial)) return;
    const { signal, onDrop } = command.terms!;
    if (signal) this.#signals.delete(signal, command);
    if (reason && onDrop) guard(this.#report, 'onDrop', () => onDrop(reason));
  }

  releaseUpTo(serial: number, reason?: DropReason): void {
    for (const command of [...this.#held.values()])
      if (command.serial <= serial) this.release(command, reason);
  }

  takeNotice([serial, what]: Notice): void {
    const command = this.#held.get(serial);
    if (!command) return;
    const terms = command.terms!;
    if (typeof what === 'number') {
      terms.callbacks?.delete(what);
    } else if (what === 'ran') {
      if (terms.signal) this.#signals.delete(terms.signal, command);
      terms.signal = terms.onDrop = undefined;
    } else {
      return this.release(command, what);
    }
    if (!terms.callbacks?.size) terms.callbacks = undefined;
    if (!isTicketed(terms)) this.release(command);
  }

  call(serial: number, index: number, args: unknown[]): void {
    const command = this.#held.get(serial);
    const callback = command?.terms!.callbacks?.get(index);
    if (callback)
      guard(this.#report, `A callback of ${command!.feature}.${command!.method}()`, () => callback(...args));
  }
}
