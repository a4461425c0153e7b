import { type Endpoint as ComlinkEndpoint, expose, transfer, wrap } from 'comlink';
import { KRelayError } from './error.js';
import type { Port } from './port.js';
import { PROTOCOL_VERSION } from './protocol.js';
import type { Report } from './reporting.js';
import { type Check, isObject, isString } from './shapes.js';

/** Comlink's own message: a call, or the answer to one. */
interface Packet {
  id?: unknown;
  type?: unknown;
  value?: unknown;
  path?: { length?: unknown };
  argumentList?: Packet[];
}

type Listener = (event: { data: Packet }) => void;

interface WireOptions<In> {
  scope: string;
  report: Report;
  isValid: Check;
  /** What it returns, or resolves to, is the answer. */
  receive(message: In): unknown;
}

/**
 * Comlink on the app's endpoint, fenced in both ways. Going out, its packets travel in an envelope, so the
 * app's own Comlink ignores them. Coming in, it sees only checked calls of one function, never a property path.
 */
export class Wire<In, Out extends unknown[]> {
  readonly #port: Port;
  readonly #options: WireOptions<In>;
  /** Comlink's listeners: the one for calls, then the one for answers. */
  readonly #listeners: Listener[] = [];
  readonly #remote: (message: Out) => Promise<unknown>;
  #oneWay = false;

  constructor(port: Port, options: WireOptions<In>) {
    this.#port = port;
    this.#options = options;
    const endpoint = Wire.#endpointFor(new WeakRef(this));
    expose((message: In) => options.receive(message), endpoint);
    this.#remote = wrap(endpoint) as never;
  }

  // Comlink holds an endpoint until its proxy is collected, so the endpoint must not lead back to the proxy.
  static #endpointFor<In, Out extends unknown[]>(reference: WeakRef<Wire<In, Out>>): ComlinkEndpoint {
    return {
      addEventListener: (_type: string, listener: Listener) => reference.deref()!.#listeners.push(listener),
      postMessage(packet: Packet, transfers: object[]) {
        const wire = reference.deref();
        if (wire) wire.#post(packet, transfers);
      },
    } as never;
  }

  listen(): void {
    this.#port.addEventListener('message', this.#onMessage);
    this.#port.addEventListener('messageerror', this.#complain);
    this.#port.start?.();
  }

  stop(): void {
    this.#port.removeEventListener('message', this.#onMessage);
    this.#port.removeEventListener('messageerror', this.#complain);
  }

  ask(message: Out): Promise<unknown> {
    return this.#remote(message);
  }

  send(message: Out, transfers?: object[]): void {
    this.#oneWay = true;
    this.#remote(transfers ? transfer(message, transfers) : message).catch(this.#complain);
    this.#oneWay = false;
  }

  #post(packet: Packet, transfers: object[]): void {
    const { id } = packet;
    // A one-way call travels with no id and is answered here, so that Comlink keeps nothing for one that is lost.
    if (!id) return;
    if (this.#oneWay) packet.id = '';
    this.#port.postMessage(
      { krelay: PROTOCOL_VERSION, scope: this.#options.scope, packet },
      transfers as never,
    );
    if (this.#oneWay) this.#listeners[1]!({ data: { id, type: 'RAW' } });
  }

  readonly #onMessage = (event: unknown): void => {
    const { data } = event as { data: unknown };
    const { scope, isValid } = this.#options;
    if (!isObject(data) || !('krelay' in data) || (isString(data.scope) && data.scope !== scope)) return;
    const { id, type, value, path, argumentList } = (data.packet ?? {}) as Packet;
    const argument = argumentList?.[0];
    if (data.krelay !== PROTOCOL_VERSION || data.scope !== scope || !isString(id)) {
      this.#complain(data);
    } else if (type === 'RAW') {
      this.#listeners[1]!({ data: { id, type, value } });
    } else if (
      type === 'APPLY' &&
      path?.length === 0 &&
      argument?.type === 'RAW' &&
      isValid(argument.value)
    ) {
      this.#listeners[0]!({ data: { id, type, argumentList: [argument] } });
    } else {
      this.#complain(data);
    }
  };

  readonly #complain = (cause: unknown): void => this.#options.report(badMessage(cause));
}

export function badMessage(cause?: unknown): KRelayError {
  const message = 'A message between threads was unreadable. Use the same version of krelay on both.';
  return new KRelayError('bad-message', message, { cause });
}
