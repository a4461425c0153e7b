import type { Dispatcher } from 'krelay';
import { Progress, Toast } from './features.js';

export interface Job {
  name: string;
  run(signal: AbortSignal): Promise<void>;
}

/** Works through jobs one at a time, so that 200 photos need the memory of one. More may join while it runs. */
export class Batch {
  readonly #relay: Dispatcher;
  #jobs: Job[] = [];
  #controller: AbortController | undefined;

  constructor(relay: Dispatcher) {
    this.#relay = relay;
  }

  async add(jobs: Job[]): Promise<void> {
    this.#jobs = [...this.#jobs, ...jobs];
    if (this.#controller || !jobs.length) return;
    const { signal } = (this.#controller = new AbortController());
    const toast = this.#relay.proxy(Toast);
    const progress = this.#relay.proxy(Progress, { coalesce: true, signal });
    let shrunk = 0;
    for (let done = 0; done < this.#jobs.length; done++) {
      const { name, run } = this.#jobs[done];
      progress.show(done, this.#jobs.length, name);
      try {
        await run(signal);
        shrunk++;
      } catch {
        if (!signal.aborted)
          toast.show(`Could not read ${name}. It is damaged, or not an image that this browser opens.`, {
            isError: true,
          });
      }
      if (signal.aborted) return;
    }
    this.#finish();
    if (shrunk) toast.show(shrunk === 1 ? 'Shrank 1 photo' : `Shrank ${shrunk} photos`);
  }

  cancel(): void {
    if (!this.#controller) return;
    this.#controller.abort();
    this.#finish();
    this.#relay.dispatch(Toast, (toast) => toast.show('Cancelled'));
  }

  #finish(): void {
    this.#jobs = [];
    this.#controller = undefined;
    this.#relay.dispatch(Progress, (progress) => progress.hide());
  }
}
