import { expose, transfer } from 'comlink';
import { unpackErrors } from '../../src/common/arguments/packed-errors.js';
import { parcelOf } from '../../src/common/arguments/parcel.js';
import { fillSlots } from '../../src/common/arguments/slots.js';
import { snapshot } from '../../src/common/arguments/snapshot.js';
import { isCount, isObject, isString, objectOf } from '../../src/common/checks/shapes.js';
import { findMethod } from '../../src/common/contract/method-lookup.js';
import { KRelayError } from '../../src/common/errors/error.js';
import { ComlinkEndpoint } from '../../src/common/model/comlink-endpoint.js';
import { asError, isParcel, packReason } from '../../src/common/model/parcels.js';
import { type CallOutcome, type CallRequest, transfersOf } from '../../src/common/model/protocol.js';
import { badMessage } from '../../src/common/wire/wire.js';

export type Models = Record<string, unknown>;

const isRequest = objectOf({ call: isCount, model: isString, method: isString, parcel: isParcel });

/** Comlink follows any path of properties that it is sent. From this function, none leads anywhere. */
function sealed(action: (request: CallRequest) => unknown): object {
  const closed: ProxyHandler<object> = { get: () => undefined, set: () => false };
  const apply = new Proxy((_this: unknown, [request]: [CallRequest]) => action(request), closed);
  return new Proxy(action, { ...closed, get: (_, name) => (name === 'apply' ? apply : undefined) });
}

/** Runs one page's calls on the view-models. */
export class CallServer {
  readonly endpoint: ComlinkEndpoint;
  readonly #models: Models;
  /** The controllers behind the signal arguments of each call that is under way, by their index. */
  readonly #controllers = new Map<number, Map<number, AbortController>>();

  constructor(models: Models, sendReply: (packet: unknown, transfers: object[] | undefined) => boolean) {
    this.#models = models;
    this.endpoint = new ComlinkEndpoint(sendReply);
    expose(
      sealed((request) => this.#answer(request)),
      this.endpoint,
    );
  }

  abort(call: number, index: number, reason: unknown): void {
    this.#controllers.get(call)?.get(index)?.abort(reason);
  }

  /** Aborts the signals of all calls that are under way. Their results go nowhere. */
  stop(): void {
    this.endpoint.cut();
    const reason = new KRelayError('disconnected', 'The page that made this call has gone.');
    for (const controllers of this.#controllers.values()) {
      for (const controller of controllers.values()) controller.abort(reason);
    }
    this.#controllers.clear();
  }

  async #answer(request: CallRequest): Promise<CallOutcome> {
    try {
      if (!isRequest(request)) throw badMessage(request);
      const result = await this.#run(request);
      const { model, method } = request;
      const copy = snapshot(
        { feature: model, method, name: `the result of ${model}.${method}()` },
        [result],
        {},
      );
      const outcome = { threw: false, parcel: parcelOf(copy) };
      const transfers = transfersOf(copy) as Transferable[];
      return transfers.length ? transfer(outcome, transfers) : outcome;
    } catch (thrown) {
      return { threw: true, parcel: packReason(asError(thrown)) };
    } finally {
      this.#controllers.delete(request?.call);
    }
  }

  #run({ call, model, method, parcel }: CallRequest): unknown {
    const viewModel = Object.hasOwn(this.#models, model) ? this.#models[model] : undefined;
    const action = isObject(viewModel) ? findMethod(viewModel, method) : undefined;
    if (!action) {
      const message = viewModel
        ? `${model}.${method}() is not a method of that view-model.`
        : `${model}.${method}() was called, but the worker has no model ${model}. Add it to exposeModels().`;
      throw new KRelayError('missing-method', message, { feature: model, method });
    }
    unpackErrors(parcel.args, parcel.errors);
    if (parcel.slots) {
      const controllers = new Map<number, AbortController>();
      this.#controllers.set(call, controllers);
      fillSlots(parcel.slots, (index) => {
        const controller = new AbortController();
        controllers.set(index, controller);
        return controller.signal;
      });
    }
    return Reflect.apply(action, viewModel, parcel.args);
  }
}
