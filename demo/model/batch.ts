import type { Dispatcher } from 'krelay';
import { Toast } from './features.js';
import type { Progress } from './state.js';

export type Result = { outcome: 'shrunk' | 'kept' } | { outcome: 'failed'; cause: string };

export interface Job {
  name: string;
  run(signal: AbortSignal): Promise<Result>;
}

/** The jobs between two moments at which there is nothing to do. */
interface Run {
  jobs: Job[];
  groups: Set<string>;
  totals: { shrunk: number; kept: number };
  failures: string[];
  controller: AbortController;
}

const startRun = (): Run => ({
  jobs: [],
  groups: new Set(),
  totals: { shrunk: 0, kept: 0 },
  failures: [],
  controller: new AbortController(),
});

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;

/** Works through jobs one at a time, so that 200 photos need the memory of one. More may join while it runs. */
export class Batch {
  readonly #relay: Dispatcher;
  readonly #onProgress: (progress: Progress | undefined) => void;
  #current: Run | undefined;

  constructor(relay: Dispatcher, onProgress: (progress: Progress | undefined) => void) {
    this.#relay = relay;
    this.#onProgress = onProgress;
  }

  /** Jobs with the name of a `group` join a run only once, however often their button is clicked. */
  add(jobs: Job[], group?: string): void {
    if (!jobs.length || (group && this.#current?.groups.has(group))) return;
    const isIdle = !this.#current;
    const run = (this.#current ??= startRun());
    run.jobs.push(...jobs);
    if (group) run.groups.add(group);
    if (isIdle) void this.#work(run);
  }

  cancel(): void {
    if (!this.#current) return;
    this.#current.controller.abort();
    this.#finish(this.#current);
  }

  async #work(run: Run): Promise<void> {
    const { signal } = run.controller;
    for (const [done, job] of run.jobs.entries()) {
      this.#onProgress({ done, total: run.jobs.length, name: job.name });
      const result = await job.run(signal).catch((error: Error): Result => ({
        outcome: 'failed',
        cause: error.message,
      }));
      if (signal.aborted) return;
      if (result.outcome === 'failed') run.failures.push(`${job.name}: ${result.cause}`);
      else run.totals[result.outcome]++;
    }
    this.#finish(run);
  }

  #finish({ totals: { shrunk, kept }, failures, controller }: Run): void {
    this.#current = undefined;
    this.#onProgress(undefined);
    const parts = controller.signal.aborted ? ['Cancelled'] : [];
    if (shrunk) parts.push(`Shrank ${count(shrunk, 'photo')}`);
    if (kept) parts.push(`Kept ${count(kept, 'original')}`);
    if (failures.length) parts.push(`Could not read ${count(failures.length, 'file')}`);
    const toast = this.#relay.proxy(Toast);
    if (failures.length) toast.show(parts.join('. '), { isError: true, details: failures });
    else toast.show(parts.join('. '));
  }
}
