import type { DropReason } from '../../src/common/contract/dispatcher.js';
import type { Loss } from '../../src/common/wire/protocol.js';
import type { OutgoingRun } from './outgoing-run.js';

/** Commands that were dropped after they had been posted. */
export interface UnconfirmedLoss extends Loss {
  /** The `hello` that they last followed. */
  readonly greeting: number;
  /** The run, if the command has options and so perhaps an `onDrop`. */
  readonly run: OutgoingRun | undefined;
}

const isAlike = (a: Loss, b: Loss): boolean =>
  a.feature === b.feature && a.method === b.method && a.priority === b.priority && a.reason === b.reason;

/**
 * Accounts for the commands that a worker drops. One that was never posted is lost for certain. One that was posted
 * may have run by now, so its loss is unconfirmed until the page has said whether it has that batch.
 */
export class LossLedger {
  /** By the sequence number of their batch. */
  readonly #unconfirmed = new Map<number, UnconfirmedLoss[]>();
  /** The confirmed losses that the page has yet to hear of. */
  readonly #totals = new Map<string, Loss>();
  /** Spares a flood of like losses the look-up. */
  #lastTotal: Loss | undefined;
  #acknowledged = 0;
  readonly #onLoss: (loss: Loss, run: OutgoingRun | undefined) => void;

  constructor(onLoss: (loss: Loss, run: OutgoingRun | undefined) => void) {
    this.#onLoss = onLoss;
  }

  get hasUnconfirmed(): boolean {
    return this.#unconfirmed.size > 0;
  }

  /** Records the drop of a run's oldest `count` commands. */
  record(run: OutgoingRun, count: number, reason: DropReason): void {
    const { feature, priority, start } = run;
    for (let index = start; index < start + count;) {
      const loss: Loss = { feature, method: run.methodAt(index), priority, reason, count: 0 };
      for (; index < start + count && run.methodAt(index) === loss.method; index++) loss.count++;
      if (run.transmission) this.#addUnconfirmed(loss, run);
      else this.#confirm(loss, run);
    }
  }

  /** The page has every batch up to `received`, so nothing in them was lost. */
  acknowledge(received: number): void {
    while (this.#acknowledged < received) this.#unconfirmed.delete(++this.#acknowledged);
  }

  /** The page does not have the commands that `matches` picks, and never will. */
  confirmWhere(matches: (loss: UnconfirmedLoss) => boolean): void {
    const confirmed: UnconfirmedLoss[] = [];
    for (const [sequence, losses] of this.#unconfirmed) {
      const left: UnconfirmedLoss[] = [];
      for (const loss of losses) (matches(loss) ? confirmed : left).push(loss);
      if (left.length) this.#unconfirmed.set(sequence, left);
      else this.#unconfirmed.delete(sequence);
    }
    for (const { feature, method, priority, reason, count, run } of confirmed) {
      this.#confirm({ feature, method, priority, reason, count }, run);
    }
  }

  addToTotals(loss: Loss): void {
    if (this.#lastTotal && isAlike(this.#lastTotal, loss)) {
      this.#lastTotal.count += loss.count;
      return;
    }
    const key = [loss.feature, loss.method, loss.priority, loss.reason].join('\0');
    const total = this.#totals.get(key) ?? { ...loss, count: 0 };
    total.count += loss.count;
    this.#totals.set(key, total);
    this.#lastTotal = total;
  }

  takeTotals(): Loss[] | undefined {
    if (!this.#totals.size) return undefined;
    const totals = [...this.#totals.values()];
    this.#totals.clear();
    this.#lastTotal = undefined;
    return totals;
  }

  #addUnconfirmed(loss: Loss, run: OutgoingRun): void {
    const { sequence, greeting } = run.transmission!;
    const losses = this.#unconfirmed.get(sequence) ?? [];
    this.#unconfirmed.set(sequence, losses);
    const like = run.options
      ? undefined
      : losses.find((other) => !other.run && other.greeting === greeting && isAlike(other, loss));
    if (like) like.count += loss.count;
    else losses.push({ ...loss, greeting, run: run.options && run });
  }

  #confirm(loss: Loss, run: OutgoingRun | undefined): void {
    this.addToTotals(loss);
    this.#onLoss(loss, run);
  }
}
