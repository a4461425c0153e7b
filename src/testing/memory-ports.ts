import type { Port } from '../common/wire/port.js';

type Listener = (event: unknown) => void;

/** One end of a channel within a thread. Messages arrive in microtasks, so a test's fake timers cannot hold them up. */
class MemoryPort implements Port {
  other!: MemoryPort;
  readonly #listeners = new Set<Listener>();

  addEventListener(type: string, listener: Listener): void {
    if (type === 'message') this.#listeners.add(listener);
  }

  removeEventListener(type: string, listener: Listener): void {
    if (type === 'message') this.#listeners.delete(listener);
  }

  /** It needs no clone: all that the library posts is a copy already. */
  postMessage(data: unknown): void {
    void Promise.resolve().then(() => {
      for (const listener of [...this.other.#listeners]) listener({ data });
    });
  }
}

export function memoryPorts(): [Port, Port] {
  const first = new MemoryPort();
  const second = new MemoryPort();
  first.other = second;
  second.other = first;
  return [first, second];
}
