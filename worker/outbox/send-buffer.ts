import { Lanes } from '../../src/common/collections/lanes.js';
import type { OutgoingRun, Transmission } from './outgoing-run.js';

/** The runs that may still be posted: those not sent yet, and those sent but not acknowledged. */
export class SendBuffer {
  /** How many commands it holds. */
  size = 0;
  /** In the order in which they began. */
  readonly unsent = new Set<OutgoingRun>();
  /** In order of their sequence numbers. */
  readonly unacknowledged = new Set<OutgoingRun>();
  unacknowledgedBytes = 0;
  readonly #byPriority = new Lanes<OutgoingRun>();
  /** The run that holds each coalescing key, by feature. */
  readonly #coalescing = new Map<string, Map<string, OutgoingRun>>();

  /** A copy, oldest first, so that runs may leave while it is walked. */
  all(): OutgoingRun[] {
    return [...this.unacknowledged, ...this.unsent];
  }

  /** Returns the run whose coalescing key the new one has taken, if there is one. */
  add(run: OutgoingRun): OutgoingRun | undefined {
    this.unsent.add(run);
    this.#byPriority.add(run);
    this.size += run.size;
    const key = run.options?.coalescingKey;
    if (key === undefined) return undefined;
    let byKey = this.#coalescing.get(run.feature);
    if (!byKey) {
      byKey = new Map();
      this.#coalescing.set(run.feature, byKey);
    }
    const replaced = byKey.get(key);
    byKey.set(key, run);
    return replaced;
  }

  remove(run: OutgoingRun): void {
    if (!this.unsent.delete(run)) {
      this.unacknowledged.delete(run);
      this.unacknowledgedBytes -= run.bytes;
    }
    this.#byPriority.remove(run);
    this.size -= run.size;
    const key = run.options?.coalescingKey;
    const byKey = key === undefined ? undefined : this.#coalescing.get(run.feature);
    if (byKey?.get(key!) !== run) return;
    byKey.delete(key!);
    if (!byKey.size) this.#coalescing.delete(run.feature);
  }

  markSent(run: OutgoingRun, transmission: Transmission): void {
    run.transmission = transmission;
    if (!this.unsent.delete(run)) return;
    this.unacknowledged.add(run);
    this.unacknowledgedBytes += run.bytes;
  }

  /** The batches to retransmit, as they were first posted, less what has been dropped since. */
  unacknowledgedBatches(): Map<number, OutgoingRun[]> {
    const batches = new Map<number, OutgoingRun[]>();
    for (const run of this.unacknowledged) {
      const { sequence } = run.transmission!;
      if (!batches.has(sequence)) batches.set(sequence, []);
      batches.get(sequence)!.push(run);
    }
    return batches;
  }

  /** The run that has the oldest command of the lowest priority. Runs take turns, so it may not be the oldest run. */
  findVictim(): OutgoingRun {
    let victim = this.#byPriority.victim!;
    for (let run = victim.next; run && run.firstSerial < victim.oldestSerial; run = run.next) {
      if (run.oldestSerial < victim.oldestSerial) victim = run;
    }
    return victim;
  }
}
