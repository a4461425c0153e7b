// Runs where a worker is started, in development only.
import { STARTED_BY } from '../../common/wire/started-by.js';

interface Host {
  getState(): { status: string };
  start(): void;
  close(): void;
}

type Start = (Class: new (url: string, options: object) => object, options: object) => object;

/** The workers of one file, through all its versions. */
class HotWorker {
  readonly #url: string;
  readonly #hosts = new Set<Host>();
  #version: number;
  #workersWithoutHost = 0;

  constructor(url: string, version: number) {
    this.#url = url;
    this.#version = version;
  }

  /** Each version has an address of its own, or a tab would connect to the SharedWorker that is still running. */
  readonly start: Start = (Class, options) => {
    const worker = new Class(`${this.#url}&t=${this.#version}`, options);
    this.#workersWithoutHost++;
    return Object.defineProperty(worker, STARTED_BY, { value: (host: Host) => this.#noteHost(host) });
  };

  update(version: number): void {
    // A worker that has started this one is being replaced itself.
    if (version <= this.#version || 'WorkerGlobalScope' in globalThis) return;
    this.#version = version;
    // Only the app knows how to start those again.
    if (this.#workersWithoutHost > 0) return location.reload();
    const hosts = [...this.#hosts];
    this.#hosts.clear();
    for (const host of hosts) {
      // The app has closed it, or a newer host has taken its name.
      if (host.getState().status === 'closed') continue;
      host.close();
      host.start();
    }
  }

  #noteHost(host: Host): void {
    this.#workersWithoutHost--;
    this.#hosts.add(host);
  }
}

const byUrl = new Map<string, HotWorker>();

/** Returns the function that starts the worker at `url`. A later version restarts the hosts that run an earlier one. */
export function hotWorker(url: string, starterUrl: string, firstVersion: number): Start {
  // Vite puts the time of a module's latest update into its address.
  const version = Number(new URL(starterUrl).searchParams.get('t') ?? firstVersion);
  const worker = byUrl.get(url) ?? new HotWorker(url, version);
  byUrl.set(url, worker);
  worker.update(version);
  return worker.start;
}
