import type { Signal } from './dispatcher.js';

/** Ties commands to abort signals with one listener for each signal, and none once its last command is gone. */
export class SignalWatch<Item> {
  readonly #watched = new Map<Signal, [items: Set<Item>, listener: () => void]>();
  readonly #onAbort: (items: Item[]) => void;

  constructor(onAbort: (items: Item[]) => void) {
    this.#onAbort = onAbort;
  }

  add(signal: Signal, item: Item): void {
    if (!this.#watched.get(signal)?.[0].add(item)) {
      const items = new Set([item]);
      const listener = (): void => this.#onAbort([...items]);
      this.#watched.set(signal, [items, listener]);
      signal.addEventListener('abort', listener);
    }
  }

  delete(signal: Signal, item: Item): void {
    const [items, listener] = this.#watched.get(signal) ?? [];
    if (items?.delete(item) && !items.size) {
      this.#watched.delete(signal);
      signal.removeEventListener('abort', listener!);
    }
  }
}
