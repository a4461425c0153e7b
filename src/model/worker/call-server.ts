import { expose } from 'comlink';
import { unpackErrors } from '../../common/arguments/packed-errors.js';
import { parcelOf, type Snapshot } from '../../common/arguments/parcel.js';
import { fillSlots } from '../../common/arguments/slots.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import { isString, objectOf } from '../../common/checks/shapes.js';
import { findMethod } from '../../common/contract/method-lookup.js';
import { KRelayError } from '../../common/errors/error.js';
import { badMessage } from '../../common/wire/wire.js';
import { ComlinkEndpoint } from '../common/comlink-endpoint.js';
import { asError, isParcel, packReason } from '../common/parcels.js';
import { type CallOutcome, type CallRequest, type Target, transfersOf } from '../common/protocol.js';
import type { SessionContext } from './state/outlet.js';
import type { Served } from './view-models.js';

interface Targets {
  /** Runs `action` with the target's view-model, at once if that is there. */
  use(target: Target, action: (served: Served | undefined) => unknown): unknown;
  beforeReply(): void;
}

interface Call {
  /** The controllers behind its signal arguments, by their index. */
  readonly controllers: AbortController[];
  result?: Snapshot;
}

const isRequest = objectOf({ method: isString, parcel: isParcel });

/** Comlink follows any path of properties that it is sent. From this function, none leads anywhere. */
function sealed(action: (request: CallRequest) => unknown): object {
  const closed: ProxyHandler<object> = { get: () => undefined, set: () => false };
  const apply = new Proxy((_this: unknown, [request]: [CallRequest]) => action(request), closed);
  return new Proxy(action, { ...closed, get: (_, name) => (name === 'apply' ? apply : undefined) });
}

async function run(served: Served | undefined, { target, method, parcel }: CallRequest): Promise<Snapshot> {
  const feature = served?.name ?? String(target);
  const name = `${feature}.${method}()`;
  const action = served && findMethod(served.viewModel, method);
  if (!action) {
    const message = served
      ? `${name} is not a method of that view-model.`
      : `${name} was called, but the worker has no model ${feature}. Add it to exposeModels().`;
    throw new KRelayError('missing-method', message, { feature, method });
  }
  const result: unknown = await Reflect.apply(action, served.viewModel, parcel.args);
  return snapshot({ feature, method, name: `the result of ${name}` }, [result], {});
}

/** Runs one page's calls on the view-models. */
export class CallServer {
  readonly #context: SessionContext;
  readonly #targets: Targets;
  readonly #calls = new Map<number, Call>();

  constructor(context: SessionContext, targets: Targets) {
    this.#context = context;
    this.#targets = targets;
  }

  receive(id: number, packet: unknown): void {
    const call: Call = { controllers: [] };
    const endpoint = new ComlinkEndpoint();
    endpoint.send = (reply) => this.#reply(id, call, reply);
    this.#calls.set(id, call);
    expose(
      sealed((request) => this.#answer(call, request)),
      endpoint,
    );
    endpoint.deliver(packet);
  }

  abort(call: number, index: number, reason: unknown): void {
    this.#calls.get(call)?.controllers[index]?.abort(reason);
  }

  /** Aborts the signals of all calls that are under way. */
  stop(reason: KRelayError): void {
    for (const { controllers } of this.#calls.values()) {
      controllers.forEach((controller) => controller.abort(reason));
    }
    this.#calls.clear();
  }

  async #answer(call: Call, request: CallRequest): Promise<CallOutcome> {
    try {
      if (!isRequest(request)) throw badMessage(request);
      const { target, parcel } = request;
      unpackErrors(parcel.args, parcel.errors);
      fillSlots(parcel.slots, (index) => {
        call.controllers[index] = new AbortController();
        return call.controllers[index].signal;
      });
      call.result = (await this.#targets.use(target, (served) => run(served, request))) as Snapshot;
      return { threw: false, parcel: parcelOf(call.result) };
    } catch (thrown) {
      return { threw: true, parcel: packReason(asError(thrown)) };
    }
  }

  #reply(id: number, call: Call, packet: unknown): boolean {
    const { result } = call;
    // If this cannot be posted, Comlink replies again, with an error.
    call.result = undefined;
    this.#calls.delete(id);
    this.#targets.beforeReply();
    if (!result || result.hasOpaque) this.#context.send({ kind: 'fragile', call: id });
    return this.#context.send({ kind: 'comlink', call: id, packet }, result && transfersOf(result));
  }
}
