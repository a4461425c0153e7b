import { type Check, isObject, isString } from '../checks/shapes.js';
import { KRelayError } from '../errors/error.js';
import type { Report } from '../errors/reporting.js';
import { inOrder } from './in-order.js';
import type { Port } from './port.js';
import { PROTOCOL_VERSION } from './protocol.js';
import { countWrites, refreshStores, storesWrittenSince } from './shared-stores.js';

export interface Envelope {
  krelay: number;
  scope: string;
  message: unknown;
  /** The stores of settings that the receiver has to read before it handles the message. */
  written?: string[];
}

interface Receiver<In> {
  scope: string;
  report: Report;
  /** Checks all of a message before any of it takes effect. */
  isValid: Check;
  receive(message: In): void;
}

/** The envelope of a message event, unless the message is the app's own. Its fields are not checked yet. */
export function envelopeOf(event: unknown): Envelope | undefined {
  const { data } = event as { data: unknown };
  return isObject(data) && 'krelay' in data ? (data as unknown as Envelope) : undefined;
}

export function post(
  port: Port,
  scope: string,
  message: unknown,
  transfers: object[] = [],
  written?: string[],
): void {
  const envelope: Envelope = { krelay: PROTOCOL_VERSION, scope, message };
  if (written) envelope.written = written;
  port.postMessage(envelope, transfers as never[]);
}

export function badMessage(cause?: unknown): KRelayError {
  const version = (cause as Envelope | undefined)?.krelay ?? PROTOCOL_VERSION;
  const message =
    typeof version === 'number' && version !== PROTOCOL_VERSION
      ? `The other thread speaks protocol ${version}, and this one ${PROTOCOL_VERSION}. Use the same version of krelay on both. If tabs share the worker, reload the other tabs too.`
      : 'A message between threads was damaged, or held a value that cannot cross between these two. See the cause.';
  return new KRelayError('bad-message', message, { cause });
}

/** The messages of one scope, on an endpoint that also carries other scopes and the app's own traffic. */
export class Wire<In, Out extends { kind: string }> {
  readonly #port: Port;
  readonly #receiver: Receiver<In>;
  /** How many of this thread's writes the other thread has been told of. */
  #toldWrites = 0;
  #isListening = false;

  constructor(port: Port, receiver: Receiver<In>) {
    this.#port = port;
    this.#receiver = receiver;
  }

  listen(): void {
    this.#isListening = true;
    this.#port.addEventListener('message', this.#onMessage);
    this.#port.addEventListener('messageerror', this.#complain);
    this.#port.start?.();
  }

  stop(): void {
    this.#isListening = false;
    this.#port.removeEventListener('message', this.#onMessage);
    this.#port.removeEventListener('messageerror', this.#complain);
  }

  /** Returns whether the message could be posted. If not, that is reported. */
  send(message: Out, transfers?: object[]): boolean {
    try {
      // What was posted before a greeting may have been lost.
      const told = message.kind === 'hello' || message.kind === 'welcome' ? 0 : this.#toldWrites;
      post(this.#port, this.#receiver.scope, message, transfers, storesWrittenSince(told));
      this.#toldWrites = countWrites();
      return true;
    } catch (cause) {
      // Later, as the app's `onError` may dispatch, and the caller may be halfway through its batches.
      void Promise.resolve(cause).then(this.#complain);
      return false;
    }
  }

  readonly #onMessage = (event: unknown): void => {
    const { scope, isValid, receive } = this.#receiver;
    const envelope = envelopeOf(event);
    if (!envelope || (isString(envelope.scope) && envelope.scope !== scope)) return;
    if (envelope.krelay === PROTOCOL_VERSION && envelope.scope === scope && isValid(envelope.message)) {
      const handle = (): void => void (this.#isListening && receive(envelope.message as In));
      inOrder(this.#port, handle, refreshStores(envelope.written));
    } else {
      this.#complain(envelope);
    }
  };

  readonly #complain = (cause: unknown): void => this.#receiver.report(badMessage(cause));
}
