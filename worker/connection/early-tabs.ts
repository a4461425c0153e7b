import type { Port } from '../../src/common/wire/port.js';

/** The tabs that have reached this SharedWorker. A browser tells of each tab once, even if nobody listens yet. */
export class EarlyTabs {
  #all: WeakRef<Port>[] = [];
  /** Nothing else keeps the port of a tab that no relay has connected. */
  readonly #unconnected = new Set<Port>();

  listen(): void {
    if (!('SharedWorkerGlobalScope' in globalThis)) return;
    self.addEventListener('connect', (event) => {
      const port = (event as MessageEvent).ports[0]!;
      this.#all = [...this.#all.filter((reference) => reference.deref()), new WeakRef(port)];
      this.#unconnected.add(port);
    });
  }

  get ports(): Port[] {
    return this.#all.flatMap((reference) => reference.deref() ?? []);
  }

  noteConnected(port: Port): void {
    this.#unconnected.delete(port);
  }
}
