import type { Port } from '../../../common/wire/port.js';
import type { WorkerMessage } from '../../../common/wire/protocol.js';
import { envelopeOf } from '../../../common/wire/wire.js';

/** One stay of a host at a worker that may outlive the stay. Notes the worker's identity from its greetings. */
export class Stay {
  /** Each relay of the worker names itself as it greets. */
  readonly workerIds = new Set<string>();
  readonly #port: Port;
  readonly #onGreeting: () => void;
  #hasLeft = false;
  /** Whether the worker has neither greeted nor closed its end. */
  #mayGreet = true;
  #onByeAck: (() => void) | undefined;

  /** Make the stay before the host connects, so that `onGreeting` runs ahead of the worker's other messages. */
  constructor(port: Port, onGreeting: () => void) {
    this.#port = port;
    this.#onGreeting = onGreeting;
    port.addEventListener('message', this.#onMessage);
  }

  /** `onByeAck` runs when the worker has answered the page's `bye`. */
  leave(onByeAck?: () => void): void {
    this.#hasLeft = true;
    this.#onByeAck ??= onByeAck;
    this.#stopIfDone();
  }

  #stopIfDone(): void {
    const isDone = this.#hasLeft && !this.#mayGreet && !this.#onByeAck;
    if (isDone) this.#port.removeEventListener('message', this.#onMessage);
  }

  readonly #onMessage = (event: unknown): void => {
    const message = envelopeOf(event)?.message as WorkerMessage | undefined;
    if (message?.kind === 'hello' || message?.kind === 'bye') this.#mayGreet = false;
    if (message?.kind === 'hello') {
      this.workerIds.add(message.worker);
      this.#onGreeting();
    } else if (message?.kind === 'bye-ack') {
      this.#onByeAck?.();
      this.#onByeAck = undefined;
    }
    this.#stopIfDone();
  };
}
