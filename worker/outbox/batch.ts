import { BATCH_BYTES } from '../../src/common/wire/burst.js';
import type { OutgoingRun } from './outgoing-run.js';

/**
 * Splits runs, given in order of their first command, into batches. Runs whose commands took turns stay together,
 * as the page restores the order only within a batch.
 */
export function toBatches(runs: OutgoingRun[]): OutgoingRun[][] {
  const batches: OutgoingRun[][] = [];
  let bytes = Infinity;
  let highestSerial = 0;
  for (const run of runs) {
    if (bytes >= BATCH_BYTES && run.firstSerial > highestSerial) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)!.push(run);
    bytes += run.bytes;
    highestSerial = Math.max(highestSerial, run.lastSerial);
  }
  return batches;
}

/**
 * The runs that may still take commands: the last of each feature and priority. So a burst that takes turns among
 * features still makes few runs.
 */
export class OpenRuns {
  readonly #byFeature = new Map<string, Map<number, OutgoingRun>>();
  /** Spares a burst of one feature the look-up. */
  #last: OutgoingRun | undefined;

  find(feature: string, priority: number, now: number): OutgoingRun | undefined {
    let run = this.#last;
    if (run?.feature !== feature || run.priority !== priority)
      run = this.#byFeature.get(feature)?.get(priority);
    return run?.dispatchedAt === now && !run.isReleased ? run : undefined;
  }

  /** A run with options takes no more commands, and later ones of its feature and priority must stay behind it. */
  add(run: OutgoingRun): void {
    let byPriority = this.#byFeature.get(run.feature);
    if (run.options) {
      this.#last = undefined;
      byPriority?.delete(run.priority);
      return;
    }
    byPriority ??= new Map();
    this.#byFeature.set(run.feature, byPriority.set(run.priority, run));
    this.#last = run;
  }

  closeAll(): void {
    this.#last = undefined;
    if (this.#byFeature.size) this.#byFeature.clear();
  }
}
