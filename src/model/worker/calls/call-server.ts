import { expose } from 'comlink';
import { unpackValues } from '../../../common/arguments/packed.js';
import { type Callback, type OwnObjects, parcelOf, type Snapshot } from '../../../common/arguments/parcel.js';
import { fillSlots } from '../../../common/arguments/slots.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import { isCount, isString, listOf, objectOf, optional } from '../../../common/checks/shapes.js';
import { findMethod } from '../../../common/contract/method-lookup.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Send } from '../../../common/wire/channel.js';
import { badMessage } from '../../../common/wire/wire.js';
import { ComlinkEndpoint } from '../../common/comlink-endpoint.js';
import { asThrown, isParcel, packReason } from '../../common/parcels.js';
import {
  type CallMessage,
  type CallOutcome,
  type CallRequest,
  FUNCTION,
  type Target,
  transfersOf,
} from '../../common/protocol.js';
import type { Exchange } from './exchange.js';
import type { ExchangeTable } from './exchange-table.js';
import { type CallSignals, indexOfReason, type PageSignals } from './page-signals.js';
import type { ReplyQueue } from './reply-queue.js';
import { sourceOf } from './stream-source.js';
import type { Served } from './view-model.js';

interface CallServerParts {
  send: Send<CallMessage>;
  exchanges: ExchangeTable;
  replies: ReplyQueue;
  signals: PageSignals;
  ownObjects: OwnObjects;
  postNewCommands(): void;
  /** Runs `action` with the target's view-model, at once if the view-model is there. */
  use(target: Target, action: (served: Served | undefined) => unknown): unknown;
}

interface ServedCall {
  readonly id: number;
  signals: CallSignals;
  /** Only a call with functions or a stream has an exchange. */
  exchange?: Exchange;
  result?: Snapshot;
}

const isRequest = objectOf({ method: isString, parcel: isParcel, references: optional(listOf(isCount)) });

/** Comlink follows any path of properties that it is sent. From the function that this returns, no path leads anywhere. */
function sealed(action: (request: CallRequest) => unknown): object {
  const closed: ProxyHandler<object> = { get: () => undefined, set: () => false };
  const apply = new Proxy((_this: unknown, [request]: [CallRequest]) => action(request), closed);
  return new Proxy(action, { ...closed, get: (_, name) => (name === 'apply' ? apply : undefined) });
}

function methodOf(served: Served | undefined, { feature, method }: Subject): Callback {
  const action = served && findMethod(served.viewModel, method);
  if (action) return action;
  const message = served
    ? `${feature}.${method}() is not a method of that view-model.`
    : `${feature}.${method}() was called, but the worker has no model ${feature}. Add it to exposeModels().`;
  throw new KRelayError('missing-method', message, { feature, method });
}

/** Runs one page's calls on the view-models. */
export class CallServer {
  readonly #parts: CallServerParts;

  constructor(parts: CallServerParts) {
    this.#parts = parts;
  }

  receive(id: number, packet: unknown): void {
    const call: ServedCall = { id, signals: [] };
    const endpoint = new ComlinkEndpoint();
    endpoint.send = (reply) => this.#reply(call, reply);
    expose(
      sealed((request) => this.#answer(call, request)),
      endpoint,
    );
    endpoint.deliver(packet);
  }

  async #answer(call: ServedCall, request: CallRequest): Promise<CallOutcome> {
    try {
      if (!isRequest(request)) throw badMessage(request);
      // At once, as a signal may abort while the call waits for its instance.
      call.signals = (request.references ?? []).map((number) =>
        number === FUNCTION ? undefined : this.#parts.signals.get(number),
      );
      call.result = (await this.#parts.use(request.target, (served) =>
        this.#run(call, served, request),
      )) as Snapshot;
      return { threw: false, parcel: parcelOf(call.result) };
    } catch (thrown) {
      const abortedBy = indexOfReason(call.signals, thrown);
      if (abortedBy !== undefined) return { threw: true, abortedBy, parcel: { args: [] } };
      return { threw: true, parcel: packReason(asThrown(thrown)) };
    }
  }

  /**
   * A call with a stream settles when the stream ends. So until then the call keeps its functions and its hold on an
   * instance.
   */
  async #run(call: ServedCall, served: Served | undefined, request: CallRequest): Promise<Snapshot> {
    const { method, parcel } = request;
    const feature = served?.name ?? String(request.target);
    const subject = { feature, method };
    const action = methodOf(served, subject);
    const exchange = (): Exchange =>
      (call.exchange ??= this.#parts.exchanges.open(call.id, subject, call.signals));
    unpackValues(parcel.args, parcel.packed, this.#parts.ownObjects(parcel.rows));
    fillSlots(parcel.slots, (index) => call.signals[index] ?? exchange().functionAt(index));
    let result: unknown = await Reflect.apply(action, served!.viewModel, parcel.args);
    const source = sourceOf(result);
    if (source) result = await exchange().sendStream(source);
    return snapshot({ feature, method, name: `the result of ${feature}.${method}()` }, [result], {});
  }

  #reply(call: ServedCall, packet: unknown): boolean {
    const { id, result } = call;
    // If this reply cannot be posted, Comlink replies again, with an error.
    call.result = undefined;
    call.exchange?.settle();
    const { exchanges, replies, postNewCommands, send } = this.#parts;
    // The page holds an instance until the commands that came before the reply have run.
    postNewCommands();
    const post = (): boolean => send({ kind: 'comlink', call: id, packet }, result && transfersOf(result));
    if (result && !result.hasOpaque) {
      const postSteps = exchanges.take();
      replies.add(() => {
        postSteps();
        post();
      });
      return true;
    }
    // Comlink has to know at once whether this reply could be posted.
    exchanges.flush();
    replies.flush(false);
    send({ kind: 'opaque-next', call: id });
    return post();
  }
}
