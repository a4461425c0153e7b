import type { Port } from '../../../common/wire/port.js';
import type { WorkerMessage } from '../../../common/wire/protocol.js';
import { envelopeOf } from '../../../common/wire/wire.js';

/** One stay of a host at a worker that may outlive the stay. It finds out which worker that is. */
export class Visit {
  /** Each relay of the worker names itself as it greets. */
  readonly workerIds = new Set<string>();
  readonly #port: Port;
  readonly #onGreeting: () => void;
  /** Set once the host has left. */
  #onFarewell: (() => void) | undefined;

  /** Make it before the host connects, so that `onGreeting` runs ahead of the worker's other messages. */
  constructor(port: Port, onGreeting: () => void) {
    this.#port = port;
    this.#onGreeting = onGreeting;
    port.addEventListener('message', this.#onMessage);
  }

  /** The worker may not have greeted yet. So this listens until the worker has answered the page's `bye`. */
  leave(onFarewell: () => void = () => {}): void {
    this.#onFarewell ??= onFarewell;
  }

  readonly #onMessage = (event: unknown): void => {
    const message = envelopeOf(event)?.message as WorkerMessage | undefined;
    // Once the host has left, a later greeting may be that of a new worker behind the same port.
    if (message?.kind === 'hello' && !(this.#onFarewell && this.workerIds.size)) {
      this.workerIds.add(message.worker);
      this.#onGreeting();
    } else if (message?.kind === 'bye-ack' && this.#onFarewell) {
      this.#port.removeEventListener('message', this.#onMessage);
      this.#onFarewell();
    }
  };
}
