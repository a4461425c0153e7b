import { parcelOf, type SnapshotPolicy } from '../../../common/arguments/parcel.js';
import { closeResources } from '../../../common/arguments/resources.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import { MAX_WAITING, MAX_WAITING_BYTES, tooMany } from '../../../common/bounds.js';
import { SignalWatch } from '../../../common/collections/signal-watch.js';
import { isFunction } from '../../../common/checks/shapes.js';
import type { KRelayError } from '../../../common/errors/error.js';
import { cannotBeRead, unpack, unpackThrown } from '../../common/parcels.js';
import {
  type CallOutcome,
  type CallRequest,
  FUNCTION,
  type Target,
  transfersOf,
} from '../../common/protocol.js';
import type { Notifier } from '../state/notifier.js';
import type { RowIndex } from '../state/row-index.js';
import { Call, callPolicy } from './call.js';
import { ComlinkCaller } from './comlink-caller.js';
import { FollowedSignals } from './followed-signals.js';
import type { Route } from './route.js';

/** A call that has not left is withdrawn. A call that has left settles as its method does. */
function withdrawIfAborted(call: Call): void {
  const aborted = call.signals.find((signal) => signal.aborted);
  if (aborted && 'args' in call.state) call.reject(aborted.reason);
}

/** The calls of one host. A call waits here until a worker takes calls, and is sent at most once. */
export class CallClient {
  /** Shared by all calls since the last `abandonAll`. The next `abandonAll` gives this object an error. */
  generation: { error?: KRelayError } = {};
  readonly #route: () => Route;
  readonly #notifier: Notifier;
  readonly #policy: SnapshotPolicy;
  /** The calls that have not finished, in the order in which they were made. */
  readonly #calls = new Map<number, Call>();
  /** The calls that have not left, by their signals. */
  readonly #unsent = new SignalWatch<Call>((calls) => calls.forEach(withdrawIfAborted));
  readonly #followed = new FollowedSignals((message) => this.#route().send?.(message) ?? false);
  /** The caller of the last call that was answered. */
  #idleCaller: ComlinkCaller | undefined;
  #lastId = 0;
  /** The size of the arguments of the calls that have not finished. */
  #bytes = 0;

  constructor(route: () => Route, notifier: Notifier, rows: RowIndex) {
    this.#policy = callPolicy(rows.find);
    this.#route = route;
    this.#notifier = notifier;
  }

  get isIdle(): boolean {
    return !this.#calls.size;
  }

  /** Throws if no further call may be made. */
  demandRoom(subject: Subject): void {
    if (this.#calls.size < MAX_WAITING && this.#bytes < MAX_WAITING_BYTES) return;
    const remedy = `Await some before you call ${subject.feature}.${subject.method}() again, or pass many items to one call.`;
    throw tooMany('calls', remedy, subject);
  }

  /** The call is held until it is passed to `send`. Throws if the call cannot be made. */
  create(target: Target, subject: Subject, args: unknown[]): Call {
    const call = new Call(++this.#lastId, target, subject, args, this.#policy);
    this.#calls.set(call.id, call);
    this.#bytes += call.bytes;
    for (const signal of call.signals) this.#unsent.add(signal, call);
    call.onFinish.push((last) => {
      this.#calls.delete(call.id);
      this.#bytes -= call.bytes;
      for (const signal of call.signals) this.#unsent.delete(signal, call);
      if ('args' in last) closeResources(last.args.resources);
      else if ('caller' in last && last.caller !== this.#idleCaller) last.caller.release();
    });
    withdrawIfAborted(call);
    return call;
  }

  send(call: Call): void {
    // The call may be sent from an earlier abort listener of its own signal.
    withdrawIfAborted(call);
    if (!('args' in call.state)) return;
    const { id, target, subject, references } = call;
    const { args } = call.state;
    const { send, disconnectError } = this.#route();
    if (send) {
      if (args.hasOpaque) send({ kind: 'opaque-next', call: id });
      const caller = this.#idleCaller ?? new ComlinkCaller();
      this.#idleCaller = undefined;
      const post = (packet: unknown): boolean =>
        send({ kind: 'comlink', call: id, packet }, transfersOf(args));
      const request: CallRequest = { target, method: subject.method, parcel: parcelOf(args) };
      if (references.length) request.references = references.map((each) => this.#numberOf(each));
      for (const signal of call.signals) this.#unsent.delete(signal, call);
      const reply = caller.call(request, post);
      call.state = { name: 'sent', caller, reply };
      reply.catch((cause: unknown) => call.reject(cannotBeRead(subject, cause)));
    } else {
      call.state = { name: 'waiting', args };
    }
    if (disconnectError) call.reject(disconnectError);
  }

  find(id: number): Call | undefined {
    return this.#calls.get(id);
  }

  sendWaiting(): void {
    for (const call of this.#calls.values()) {
      if (call.state.name === 'waiting') this.send(call);
    }
  }

  /** Rejects all calls, or only those that have left, as the worker's session has ended. */
  reject(which: 'all' | 'sent', error: KRelayError): void {
    this.#followed.forgetAll();
    const calls = [...this.#calls.values()].filter(({ state }) => which === 'all' || state.name === which);
    for (const call of calls) call.reject(error);
  }

  /** Rejects all calls, even those whose reply has come, but has not reached the caller yet. */
  abandonAll(error: KRelayError): void {
    this.generation.error = error;
    this.generation = {};
    this.reject('all', error);
  }

  takeReply(id: number, packet: unknown): void {
    const call = this.#calls.get(id);
    if (call?.state.name !== 'sent') return;
    const { caller, reply } = call.state;
    caller.endpoint.deliver(packet);
    this.#idleCaller ??= caller;
    call.finish(() => this.#resultOf(call, reply));
  }

  async #resultOf(call: Call, reply: Promise<CallOutcome>): Promise<unknown> {
    let outcome: CallOutcome;
    try {
      outcome = await reply;
    } catch (cause) {
      throw cannotBeRead(call.subject, cause);
    }
    await this.#notifier.beforeSettling(this.#calls.size > 0);
    const { threw, parcel, abortedBy } = outcome;
    if (!threw) return unpack(parcel);
    throw abortedBy === undefined ? unpackThrown(parcel) : call.reasonOf(abortedBy);
  }

  #numberOf(reference: object): number {
    return isFunction(reference) ? FUNCTION : this.#followed.follow(reference as AbortSignal);
  }
}
