import { nextTask } from '../../../common/timer.js';
import type { Port } from '../../../common/wire/port.js';
import type { WorkerMessage } from '../../../common/wire/protocol.js';
import { envelopeOf } from '../../../common/wire/wire.js';
import { addOnOf, type Endpoint, usersOf } from '../../../page/add-on.js';
import type { Relay } from '../../../page/index.js';

/** One stay of a host at a worker that may outlive the stay. Notes the worker's identity from its greetings. */
export class Stay {
  /** Each relay of the worker names itself as it greets. */
  readonly workerIds = new Set<string>();
  readonly endpoint: Endpoint;
  readonly #port: Port;
  readonly #onGreeting: () => void;
  #state: 'staying' | 'left' | 'closing' | 'closed' = 'staying';
  /** Whether the worker has neither greeted nor closed its end. */
  #mayGreet = true;
  /** The scopes in which the worker has greeted, and has neither said nor answered a `bye` since. */
  readonly #openScopes = new Set<string>();

  /** Make the stay before the host connects, so that `onGreeting` runs ahead of the worker's other messages. */
  constructor(endpoint: Endpoint, port: Port, onGreeting: () => void) {
    this.endpoint = endpoint;
    this.#port = port;
    this.#onGreeting = onGreeting;
    port.addEventListener('message', this.#onMessage);
  }

  /** A bare port is the app's own. The port of a `SharedWorker` is there for this stay. */
  get ownsPort(): boolean {
    return this.endpoint !== this.#port;
  }

  leave(): void {
    if (this.#state === 'staying') this.#state = 'left';
    this.#stopIfDone();
  }

  /** Closes the port once the worker has answered each `bye`. Until then, both threads keep all that hangs on the port. */
  closePort(): void {
    if (this.#state === 'closing' || this.#state === 'closed') return;
    this.#state = 'closing';
    for (const relay of this.#relays) addOnOf(relay)!.disconnect(this.#port);
    this.#stopIfDone();
  }

  get #relays(): Relay[] {
    return [...usersOf(this.#port).relays] as Relay[];
  }

  #stopIfDone(): void {
    const awaitsAnswer = this.ownsPort && this.#relays.some(({ scope }) => this.#openScopes.has(scope));
    if (this.#state === 'staying' || this.#mayGreet || awaitsAnswer) return;
    this.#port.removeEventListener('message', this.#onMessage);
    if (this.#state !== 'closing') return;
    this.#state = 'closed';
    // WebKit would not give this message to the port's other listeners.
    nextTask(() => this.#closeNow());
  }

  /** Chromium keeps a `SharedWorker` and its port for as long as that worker lives, so nothing may hang on the port. */
  #closeNow(): void {
    (this.#port as MessagePort).close();
    for (const relay of this.#relays) addOnOf(relay)!.forget(this.#port);
    usersOf(this.#port).relays.clear();
  }

  readonly #onMessage = (event: unknown): void => {
    const envelope = envelopeOf(event);
    const message = envelope?.message as WorkerMessage | undefined;
    if (message?.kind === 'hello' || message?.kind === 'bye') this.#mayGreet = false;
    if (message?.kind === 'bye' || message?.kind === 'bye-ack') this.#openScopes.delete(envelope!.scope);
    if (message?.kind === 'hello') {
      this.#openScopes.add(envelope!.scope);
      this.workerIds.add(message.worker);
      this.#onGreeting();
    }
    this.#stopIfDone();
  };
}
