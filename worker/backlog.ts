import type { DropReason } from '../src/common/dispatcher.js';
import { Lanes } from '../src/common/lanes.js';
import type { Loss } from '../src/common/protocol.js';
import type { Run } from './run.js';

const keyOf = ({ feature, terms }: Run): string => `${feature}\0${terms!.coalescingKey}`;

/**
 * The commands that a page has not acknowledged.
 *
 * One that was posted may have run by now, so the worker alone cannot drop it. It becomes a doubt: its arguments
 * go, and it counts as lost only if the page turns out not to have it.
 */
export class Backlog {
  /** How many commands are kept. */
  size = 0;
  readonly kept = new Lanes<Run>();
  readonly doubts = new Lanes<Run>();
  readonly #coalescing = new Map<string, Run>();
  readonly #losses = new Map<string, Loss>();
  readonly #onLoss: (run: Run, method: string, reason: DropReason) => void;

  constructor(onLoss: (run: Run, method: string, reason: DropReason) => void) {
    this.#onLoss = onLoss;
  }

  get isEmpty(): boolean {
    return !this.size && !this.doubts.first;
  }

  /** The kept runs, in the order in which they began. */
  inOrder(): Run[] {
    return this.kept.all().sort((a, b) => a.serials[0]! - b.serials[0]!);
  }

  add(run: Run): void {
    this.kept.add(run);
    this.size += run.end - run.start;
    if (!run.terms?.coalescingKey) return;
    const key = keyOf(run);
    const replaced = this.#coalescing.get(key);
    this.#coalescing.set(key, run);
    if (replaced) this.drop(replaced, 'coalesced');
  }

  /** Takes a run out, whole. */
  remove(run: Run): void {
    this.kept.remove(run);
    this.size -= run.end - run.start;
    if (run.terms?.coalescingKey && this.#coalescing.get(keyOf(run)) === run)
      this.#coalescing.delete(keyOf(run));
  }

  drop(run: Run, reason: DropReason): void {
    if (!run.values) return;
    this.#forget(run);
    if (run.postedTo) this.#doubt(run, reason);
    else for (let index = run.start; index < run.end; index++) this.#lose(run, index, reason);
  }

  /** Drops the oldest command of the lowest priority. */
  evict(): void {
    let run = this.kept.victim!;
    for (let other = run.next; other && other.serials[0]! < run.serial; other = other.next) {
      if (other.serial < run.serial) run = other;
    }
    if (run.end - run.start === 1) return this.drop(run, 'overflow');
    if (run.postedTo && !run.evicted?.doubt) this.#doubt((run.evicted = run.shadow()), 'overflow');
    this.size--;
    run.start++;
    if (run.postedTo) run.evicted!.end = run.start;
    else this.#lose(run, run.start - 1, 'overflow');
  }

  /** The page has every command up to this serial number. */
  acknowledge(received: number): void {
    for (const head of [...this.kept.heads(), ...this.doubts.heads()]) {
      for (let run: Run | undefined = head; run?.postedTo && run.lastSerial <= received;) {
        const next: Run | undefined = run.next;
        if (run.doubt) this.#resolve(run);
        else this.#forget(run);
        run = next;
      }
    }
  }

  /** The page has none of these doubts past `received`, and they will not be posted again. */
  judge(doubts: Run[], received: number): void {
    for (const run of doubts) {
      const reason = run.doubt;
      if (!reason) continue;
      this.#resolve(run);
      for (let index = run.start; index < run.end; index++) {
        if (run.serials[index]! > received) this.#lose(run, index, reason);
      }
    }
  }

  countLoss(loss: Loss): void {
    const key = `${loss[0]}\0${loss[1]}\0${loss[2]}${loss[3]}`;
    const total = this.#losses.get(key);
    if (total) total[4] += loss[4];
    else this.#losses.set(key, loss);
  }

  takeLosses(): Loss[] {
    if (!this.#losses.size) return [];
    const losses = [...this.#losses.values()];
    this.#losses.clear();
    return losses;
  }

  #forget(run: Run): void {
    this.remove(run);
    run.values = undefined;
    if (run.terms) run.terms.slots = run.terms.transfers = undefined;
  }

  #doubt(run: Run, reason: DropReason): void {
    run.doubt = reason;
    this.doubts.add(run);
  }

  #resolve(doubt: Run): void {
    this.doubts.remove(doubt);
    doubt.doubt = undefined;
  }

  #lose(run: Run, index: number, reason: DropReason): void {
    const method = run.methodAt(index);
    this.countLoss([run.feature, method, run.priority, reason, 1]);
    this.#onLoss(run, method, reason);
  }
}
