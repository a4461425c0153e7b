import type { Dispatcher } from 'krelay';
import { Toast } from './features.js';
import type { Progress } from './state.js';

export type Result = { outcome: 'shrunk' | 'kept' } | { outcome: 'failed'; cause: string };

export interface Job {
  name: string;
  run(signal: AbortSignal): Promise<Result>;
}

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;

/** Works through jobs one at a time, so that 200 photos need the memory of one. More may join while it runs. */
export class Batch {
  readonly #relay: Dispatcher;
  readonly #onProgress: (progress: Progress | undefined) => void;
  #jobs: Job[] = [];
  #controller: AbortController | undefined;

  constructor(relay: Dispatcher, onProgress: (progress: Progress | undefined) => void) {
    this.#relay = relay;
    this.#onProgress = onProgress;
  }

  async add(jobs: Job[]): Promise<void> {
    this.#jobs = [...this.#jobs, ...jobs];
    if (this.#controller || !jobs.length) return;
    this.#controller = new AbortController();
    const { signal } = this.#controller;
    const totals = { shrunk: 0, kept: 0 };
    const failures: string[] = [];
    for (let done = 0; done < this.#jobs.length; done++) {
      const { name, run } = this.#jobs[done];
      this.#onProgress({ done, total: this.#jobs.length, name });
      const result = await run(signal).catch((error: Error): Result => ({
        outcome: 'failed',
        cause: error.message,
      }));
      if (signal.aborted) return;
      if (result.outcome === 'failed') failures.push(`${name}: ${result.cause}`);
      else totals[result.outcome]++;
    }
    this.#finish();
    this.#summarise(totals, failures);
  }

  cancel(): void {
    if (!this.#controller) return;
    this.#controller.abort();
    this.#finish();
    this.#relay.proxy(Toast).show('Cancelled');
  }

  #finish(): void {
    this.#jobs = [];
    this.#controller = undefined;
    this.#onProgress(undefined);
  }

  #summarise({ shrunk, kept }: { shrunk: number; kept: number }, failures: string[]): void {
    const parts: string[] = [];
    if (shrunk) parts.push(`Shrank ${count(shrunk, 'photo')}`);
    if (kept) parts.push(`Kept ${count(kept, 'original')}`);
    if (failures.length) parts.push(`Could not read ${count(failures.length, 'file')}`);
    const toast = this.#relay.proxy(Toast);
    if (failures.length) toast.show(parts.join('. '), { isError: true, details: failures });
    else toast.show(parts.join('. '));
  }
}
