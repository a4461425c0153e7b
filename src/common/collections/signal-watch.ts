import type { Signal } from '../contract/dispatcher.js';

interface Watched<Item> {
  items: Set<Item>;
  listener(): void;
}

/**
 * Ties items to abort signals. A signal has one listener for all its items, and none after the last has gone.
 * Items live as long as their signal, and do not keep it alive.
 */
export class SignalWatch<Item> {
  readonly #watched = new WeakMap<Signal, Watched<Item>>();
  readonly #onAbort: (items: Item[]) => void;

  constructor(onAbort: (items: Item[]) => void) {
    this.#onAbort = onAbort;
  }

  add(signal: Signal, item: Item): void {
    let watched = this.#watched.get(signal);
    if (!watched) {
      const items = new Set<Item>();
      watched = { items, listener: () => this.#onAbort([...items]) };
      this.#watched.set(signal, watched);
      signal.addEventListener('abort', watched.listener);
    }
    watched.items.add(item);
  }

  delete(signal: Signal, item: Item): void {
    const watched = this.#watched.get(signal);
    watched?.items.delete(item);
    if (watched?.items.size !== 0) return;
    this.#watched.delete(signal);
    signal.removeEventListener('abort', watched.listener);
  }
}
