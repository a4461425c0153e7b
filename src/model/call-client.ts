import { releaseProxy, transfer, wrap } from 'comlink';
import { type Parcel, parcelOf, type Snapshot, type SnapshotPolicy } from '../common/arguments/parcel.js';
import { closeResources } from '../common/arguments/resources.js';
import { snapshot } from '../common/arguments/snapshot.js';
import { withoutEvents } from '../common/arguments/stubs.js';
import { tagOf } from '../common/checks/shapes.js';
import { SignalWatch } from '../common/collections/signal-watch.js';
import { KRelayError } from '../common/errors/error.js';
import { ComlinkEndpoint } from '../common/model/comlink-endpoint.js';
import { packReason, unpack } from '../common/model/parcels.js';
import {
  type CallOutcome,
  type CallRequest,
  type HostMessage,
  transfersOf,
} from '../common/model/protocol.js';

interface Call {
  readonly id: number;
  readonly model: string;
  readonly method: string;
  readonly signals: AbortSignal[];
  /** The indexes of the signals whose abort the worker has been told of. */
  readonly aborted: Set<number>;
  /** Its arguments, until it leaves. */
  unsent: Snapshot | undefined;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

type Send = (message: HostMessage, transfers?: object[]) => boolean;

const POLICY: SnapshotPolicy = { isReference: (value) => tagOf(value) === 'AbortSignal' };

function errorOf(parcel: Parcel): Error {
  const error = unpack(parcel) as Error;
  if (error.name === 'KRelayError') Object.setPrototypeOf(error, KRelayError.prototype);
  return error;
}

/** The calls to one worker. They wait here until it takes calls, and each is sent at most once. */
export class CallClient {
  readonly endpoint: ComlinkEndpoint;
  readonly #send: Send;
  readonly #remote: (request: CallRequest) => Promise<CallOutcome>;
  readonly #release: () => void;
  readonly #beforeSettling: () => void;
  /** In the order in which they were made. */
  readonly #calls = new Set<Call>();
  readonly #signals = new SignalWatch<Call>((calls) => calls.forEach((call) => this.#onAbort(call)));
  #isOpen = false;
  #lastId = 0;

  constructor(send: Send, beforeSettling: () => void) {
    this.#send = send;
    this.#beforeSettling = beforeSettling;
    this.endpoint = new ComlinkEndpoint((packet, transfers) => send({ kind: 'comlink', packet }, transfers));
    // Called as a variable: a compiler may turn a call of a field into `.call()`, which Comlink takes for a path.
    const remote = wrap<(request: CallRequest) => CallOutcome>(this.endpoint);
    this.#remote = (request) => remote(request);
    this.#release = remote[releaseProxy];
  }

  call(model: string, method: string, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const unsent = snapshot({ feature: model, method }, withoutEvents(args), POLICY);
      const signals = (unsent.references ?? []) as AbortSignal[];
      const call: Call = {
        id: ++this.#lastId,
        model,
        method,
        signals,
        aborted: new Set(),
        unsent,
        resolve,
        reject,
      };
      this.#calls.add(call);
      for (const signal of signals) this.#signals.add(signal, call);
      if (signals.some((signal) => signal.aborted)) this.#onAbort(call);
      else if (this.#isOpen) this.#post(call);
    });
  }

  /** Sends the calls that wait, and later ones at once. */
  open(): void {
    this.#isOpen = true;
    for (const call of this.#calls) {
      if (call.unsent) this.#post(call);
    }
  }

  /** Rejects all calls so far. Later ones wait for the next `open`. */
  rejectAll(error: KRelayError): void {
    this.#isOpen = false;
    for (const call of this.#calls) this.#finish(call).reject(error);
  }

  close(error: KRelayError): void {
    this.endpoint.cut();
    this.#release();
    this.rejectAll(error);
  }

  #post(call: Call): void {
    const { id, model, method } = call;
    const copy = call.unsent!;
    call.unsent = undefined;
    const request: CallRequest = { call: id, model, method, parcel: parcelOf(copy) };
    const transfers = transfersOf(copy) as Transferable[];
    this.#remote(transfers.length ? transfer(request, transfers) : request)
      .then(({ threw, parcel }) => {
        this.#beforeSettling();
        if (threw) this.#finish(call).reject(errorOf(parcel));
        else this.#finish(call).resolve(unpack(parcel));
      })
      .catch((cause: unknown) => {
        const message = `An argument or the result of ${model}.${method}() cannot cross between these two threads.`;
        this.#finish(call).reject(new KRelayError('unsendable', message, { feature: model, method, cause }));
      });
  }

  /** A call that has not left is withdrawn. One that has left settles as its method does. */
  #onAbort(call: Call): void {
    for (const [index, signal] of call.signals.entries()) {
      if (!signal.aborted || call.aborted.has(index)) continue;
      if (call.unsent) return this.#finish(call).reject(signal.reason);
      call.aborted.add(index);
      this.#send({ kind: 'abort', call: call.id, index, parcel: packReason(signal.reason) });
    }
  }

  #finish(call: Call): Call {
    this.#calls.delete(call);
    for (const signal of call.signals) this.#signals.delete(signal, call);
    closeResources(call.unsent?.resources);
    return call;
  }
}
