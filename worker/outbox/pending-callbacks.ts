import { unpackValues } from '../../src/common/arguments/packed.js';
import type { OwnObjects, Parcel } from '../../src/common/arguments/parcel.js';
import { SignalWatch } from '../../src/common/collections/signal-watch.js';
import type { DropReason } from '../../src/common/contract/dispatcher.js';
import { guard, type Report } from '../../src/common/errors/reporting.js';
import type { Notice } from '../../src/common/wire/protocol.js';
import type { OutgoingRun } from './outgoing-run.js';
import { wantsNotice } from './send-options.js';

/** The app's functions that wait for news of a command: its `onDrop` and its callbacks. Its signal is watched here too. */
export class PendingCallbacks {
  /** By serial number. */
  readonly #runs = new Map<number, OutgoingRun>();
  readonly #signals: SignalWatch<OutgoingRun>;
  readonly #report: Report;

  constructor(report: Report, onAbort: (runs: OutgoingRun[]) => void) {
    this.#report = report;
    this.#signals = new SignalWatch(onAbort);
  }

  countCallbacks(): number {
    let count = 0;
    for (const { options } of this.#runs.values()) count += options!.callbacks?.size ?? 0;
    return count;
  }

  hold(run: OutgoingRun): void {
    const { options } = run;
    if (!options || !wantsNotice(options)) return;
    this.#runs.set(run.firstSerial, run);
    if (options.signal) this.#signals.add(options.signal, run);
  }

  /** Lets go of all that is held for the command. With a `reason`, its `onDrop` runs, unless the command has. */
  release(run: OutgoingRun, reason?: DropReason): void {
    if (!run.options || !this.#runs.delete(run.firstSerial)) return;
    const { signal, onDrop } = run.options;
    if (signal) this.#signals.delete(signal, run);
    if (reason && onDrop) guard(this.#report, 'onDrop', () => onDrop(reason));
  }

  /** Releases the commands that the page has had, as no more news of them will come. */
  releaseReceived(received: number, reason?: DropReason): void {
    for (const run of [...this.#runs.values()]) {
      if (run.transmission && run.transmission.sequence <= received) this.release(run, reason);
    }
  }

  takeNotice({ serial, outcome }: Notice): void {
    const run = this.#runs.get(serial);
    if (!run) return;
    const options = run.options!;
    if (typeof outcome === 'number') {
      options.callbacks?.delete(outcome);
    } else if (outcome === 'ran') {
      if (options.signal) this.#signals.delete(options.signal, run);
      options.signal = undefined;
      options.onDrop = undefined;
    } else {
      return this.release(run, outcome);
    }
    if (!wantsNotice(options)) this.release(run);
  }

  call(
    serial: number,
    index: number,
    { args, packed, rows }: Parcel,
    ownObjects: OwnObjects | undefined,
  ): void {
    const run = this.#runs.get(serial);
    const callback = run?.options!.callbacks?.get(index);
    if (!run || !callback) return;
    guard(this.#report, `A callback of ${run.feature}.${run.methodAt(0)}()`, () => {
      unpackValues(args, packed, ownObjects?.(rows));
      return callback(...args);
    });
  }
}
