import { unpackValues } from '../common/arguments/packed.js';
import { snapshot } from '../common/arguments/snapshot.js';
import { transfer } from '../common/arguments/transfer.js';
import type { Port } from '../common/wire/port.js';

type Listener = (event: unknown) => void;

/** As a real port copies it. `structuredClone` may be missing under jsdom, and would spoil a `File` there. */
function copyMessage(data: object, transfers: object[]): unknown {
  const message = transfers.length ? transfer(data, transfers) : data;
  const { args, packed } = snapshot({ feature: '', method: '', name: 'a message' }, [message], {});
  unpackValues(args, packed);
  return args[0];
}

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

  postMessage(message: object, transfers: object[] = []): void {
    const data = copyMessage(message, transfers);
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
