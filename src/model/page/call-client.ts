import { parcelOf, type Snapshot, type SnapshotPolicy } from '../../common/arguments/parcel.js';
import { closeResources } from '../../common/arguments/resources.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import { withoutEvents } from '../../common/arguments/stubs.js';
import { tagOf } from '../../common/checks/shapes.js';
import { SignalWatch } from '../../common/collections/signal-watch.js';
import { KRelayError } from '../../common/errors/error.js';
import { currentSending, type Lane } from '../../common/state/sending.js';
import type { Send } from '../../common/wire/channel.js';
import { packReason, unpack, unpackError } from '../common/parcels.js';
import { type CallOutcome, type HostMessage, type Target, transfersOf } from '../common/protocol.js';
import { ComlinkCaller } from './comlink-caller.js';

interface Call {
  readonly id: number;
  readonly target: Target;
  /** The name of its model or family. */
  readonly name: string;
  readonly method: string;
  readonly signals: AbortSignal[];
  /** The indexes of the signals whose abort the worker has been told of. */
  readonly aborted: Set<number>;
  /** The field that coalesces it. */
  readonly lane: Lane | undefined;
  /** Its arguments, until it leaves. */
  unsent: Snapshot | undefined;
  /** Comlink's side of it, from when it leaves until its reply. */
  caller?: ComlinkCaller;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

type BeforeSettling = (moreMayFollow: boolean) => Promise<void> | undefined;

const POLICY: SnapshotPolicy = { isReference: (value) => tagOf(value) === 'AbortSignal' };

/** The calls of one host. They wait here until a worker takes calls, and each is sent at most once. */
export class CallClient {
  readonly #beforeSettling: BeforeSettling;
  /** The calls that have no reply yet, in the order in which they were made. */
  readonly #calls = new Map<number, Call>();
  readonly #signals = new SignalWatch<Call>((calls) => calls.forEach((call) => this.#onAbort(call)));
  /** Set while a worker takes calls. */
  #send: Send<HostMessage> | undefined;
  /** Set while the tab is leaving. A call still goes out, but no reply can come. */
  #farewell: KRelayError | undefined;
  /** The newest value of a field whose earlier one is under way. It is always the last call that was made. */
  #held: Call | undefined;
  /** The caller of the last call that was answered. */
  #idleCaller: ComlinkCaller | undefined;
  #lastId = 0;

  constructor(beforeSettling: BeforeSettling) {
    this.#beforeSettling = beforeSettling;
  }

  call(target: Target, name: string, method: string, args: unknown[]): Promise<unknown> {
    const sending = currentSending();
    const lane = sending?.calls.length ? undefined : sending?.lane;
    let call: Call | undefined;
    const outcome = new Promise((resolve, reject) => {
      const unsent = snapshot({ feature: name, method }, withoutEvents(args), POLICY);
      const signals = (unsent.references ?? []) as AbortSignal[];
      const id = ++this.#lastId;
      call = { id, target, name, method, signals, aborted: new Set(), lane, unsent, resolve, reject };
    });
    sending?.calls.push(outcome);
    if (call) this.#admit(call, outcome);
    return outcome;
  }

  /** Sends the calls that wait, and later ones at once. */
  open(send: Send<HostMessage>): void {
    this.#send = send;
    this.#farewell = undefined;
    for (const call of this.#calls.values()) {
      if (call.unsent && call !== this.#held) this.#post(call);
    }
  }

  /** Makes later calls wait for the next `open`. Those that have left are rejected, as no reply will come. */
  pause(error: KRelayError): void {
    this.#send = undefined;
    this.#farewell = undefined;
    this.#rejectWhere((call) => !call.unsent, error);
  }

  /** Rejects all calls so far, and each later one as soon as it has been sent. */
  leave(error: KRelayError): void {
    this.#farewell = error;
    this.#rejectWhere(() => true, error);
  }

  close(error: KRelayError): void {
    this.pause(error);
    this.#rejectWhere(() => true, error);
  }

  /** Sends the call that a field holds back, if there is one. */
  readonly flush = (): void => {
    const call = this.#held;
    if (!call) return;
    this.#held = undefined;
    call.lane!.flush = undefined;
    this.#post(call);
  };

  takeReply(id: number, packet: unknown): void {
    const call = this.#calls.get(id);
    if (!call?.caller) return;
    call.caller.endpoint.deliver(packet);
    if (!this.#idleCaller) {
      this.#idleCaller = call.caller;
      call.caller = undefined;
    }
    this.#finish(call);
  }

  /** The call, or its reply, could not be read on the other thread. */
  noteUnreadable(id: number): void {
    const call = this.#calls.get(id);
    if (call) this.#failToCross(call);
  }

  #admit(call: Call, outcome: Promise<unknown>): void {
    const { lane, signals } = call;
    const held = this.#held;
    const isStale = held && held.lane === lane && held.target === call.target && held.method === call.method;
    if (isStale) this.#finish(held).resolve(outcome);
    else this.flush();

    this.#calls.set(call.id, call);
    for (const signal of signals) this.#signals.add(signal, call);
    if (lane) lane.underWay++;
    if (signals.some((signal) => signal.aborted)) return this.#onAbort(call);
    if (lane && lane.underWay > 1) {
      this.#held = call;
      lane.flush = this.flush;
    } else {
      this.#post(call);
    }
  }

  #post(call: Call): void {
    const { id, target, method, unsent: copy } = call;
    const send = this.#send;
    if (send && copy) {
      call.unsent = undefined;
      if (copy.hasOpaque) send({ kind: 'fragile', call: id });
      call.caller = this.#idleCaller ?? new ComlinkCaller();
      this.#idleCaller = undefined;
      const post = (packet: unknown): boolean =>
        send({ kind: 'comlink', call: id, packet }, transfersOf(copy));
      call.caller
        .call({ target, method, parcel: parcelOf(copy) }, post)
        .then((outcome) => this.#settle(call, outcome))
        .catch((cause: unknown) => this.#failToCross(call, cause));
    }
    if (this.#farewell) this.#finish(call).reject(this.#farewell);
  }

  async #settle(call: Call, { threw, parcel }: CallOutcome): Promise<void> {
    await this.#beforeSettling(this.#calls.size > 0);
    if (threw) call.reject(unpackError(parcel));
    else call.resolve(unpack(parcel));
  }

  #failToCross(call: Call, cause?: unknown): void {
    const { name, method } = call;
    const message = `An argument or the result of ${name}.${method}() cannot cross between these two threads.`;
    this.#finish(call).reject(new KRelayError('unsendable', message, { feature: name, method, cause }));
  }

  /** A call that has not left is withdrawn. One that has left settles as its method does. */
  #onAbort(call: Call): void {
    for (const [index, signal] of call.signals.entries()) {
      if (!signal.aborted || call.aborted.has(index)) continue;
      if (call.unsent) return this.#finish(call).reject(signal.reason);
      call.aborted.add(index);
      this.#send?.({ kind: 'abort', call: call.id, index, parcel: packReason(signal.reason) });
    }
  }

  #rejectWhere(matches: (call: Call) => boolean, error: KRelayError): void {
    for (const call of [...this.#calls.values()].filter(matches)) this.#finish(call).reject(error);
  }

  #finish(call: Call): Call {
    if (!this.#calls.delete(call.id)) return call;
    const { lane } = call;
    for (const signal of call.signals) this.#signals.delete(signal, call);
    closeResources(call.unsent?.resources);
    call.caller?.release();
    if (!lane) return call;
    lane.underWay--;
    if (this.#held === call) {
      this.#held = undefined;
      lane.flush = undefined;
    }
    if (lane.underWay === 1) lane.flush?.();
    return call;
  }
}
