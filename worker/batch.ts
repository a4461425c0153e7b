import type { Run } from './run.js';

/** The page reads a batch of this weight in about a millisecond. */
export const BATCH_WEIGHT = 8192;

/**
 * Splits runs, given in order of their first command, into batches. Runs that interleave stay together: the page
 * skips every serial number up to the highest that it has had.
 */
export function toBatches(runs: Run[]): Run[][] {
  const batches: Run[][] = [[]];
  let weight = 0;
  let highest = 0;
  for (const run of runs) {
    if (weight >= BATCH_WEIGHT && run.serials[0]! > highest) {
      batches.push([]);
      weight = 0;
    }
    batches.at(-1)!.push(run);
    weight += run.weight;
    highest = Math.max(highest, run.lastSerial);
  }
  return batches;
}

/**
 * The runs that may still take commands: the last of each feature and priority. Commands of different ones may
 * pass each other, as serial numbers restore the order. So a burst that takes turns still makes few runs.
 */
export class OpenRuns {
  readonly #byFeature = new Map<string, Map<number, Run>>();

  find(feature: string, priority: number, now: number): Run | undefined {
    const run = this.#byFeature.get(feature)?.get(priority);
    return run?.dispatchedAt === now && run.values && !run.terms ? run : undefined;
  }

  add(run: Run): void {
    const lanes = this.#byFeature.get(run.feature) ?? new Map<number, Run>();
    this.#byFeature.set(run.feature, lanes.set(run.priority, run));
  }

  closeAll(): void {
    if (this.#byFeature.size) this.#byFeature.clear();
  }
}
