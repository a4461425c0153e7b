import { checkOptions, DURATION } from '../../../common/checks/options.js';
import { isFunction } from '../../../common/checks/shapes.js';
import { demand, demandName } from '../../../common/errors/error.js';
import { STARTED_BY } from '../../../common/wire/started-by.js';
import { addOnOf, browserClock, type Endpoint } from '../../../page/add-on.js';
import { KRelay, type Relay } from '../../../page/index.js';
import type { ModelHost } from '../api.js';
import type { InstanceGetter } from '../families/family.js';
import { isServer } from '../is-server.js';
import { type AnyModel, createModel, withInitialState } from '../model.js';
import { closeHostNamed, HOST, Host } from './host.js';

/**
 * The page's side of a worker that calls `exposeModels`. Nothing starts until the first call, `subscribe` or
 * `start()`. The relay is then connected to what `start` returns. A second host of one name closes the first, so a
 * hot reload leaves one worker.
 *
 * @example
 * const app = connectModels<typeof models>('app', () => new Worker(new URL('./app.worker.ts', import.meta.url), { type: 'module' }));
 * export const orders = app.model('orders', initialOrders);
 */
export function connectModels<Models>(
  name: string,
  start: () => Endpoint,
  options: { relay?: Relay } = {},
): ModelHost<Models> {
  demandName(name, "A worker's name");
  demand(isFunction(start), 'The second argument', 'a function that makes the worker');
  checkOptions(options, {
    relay: { check: (relay) => !!addOnOf(relay as Relay), expected: "a page's relay" },
  });
  // The browser's clock, even beside a test relay, since states arrive by themselves.
  const host = new Host(name, startWorker, options.relay ?? KRelay, browserClock);
  const models = new Map<string, AnyModel>();
  const { parts } = host;
  closeHostNamed(name);

  function startWorker(): Endpoint {
    const endpoint = start();
    (endpoint as { [STARTED_BY]?(host: unknown): void } | undefined)?.[STARTED_BY]?.(app);
    return endpoint;
  }

  function model(modelName: string, initialState?: unknown): AnyModel {
    demandName(modelName, "A model's name");
    const backing = parts.mirrors.modelOf(modelName);
    // An initial state may belong to one request.
    if (initialState !== undefined && isServer()) {
      return withInitialState(createModel(backing, parts.model), backing.mirror, () => initialState);
    }
    if (initialState !== undefined) backing.mirror.initialState ??= initialState;
    if (!models.has(modelName)) models.set(modelName, createModel(backing, parts.model));
    return models.get(modelName)!;
  }

  function family(
    familyName: string,
    initialState?: unknown,
    given: { keepMs?: number } = {},
  ): InstanceGetter {
    demandName(familyName, "A family's name");
    checkOptions(given, { keepMs: DURATION });
    return parts.families.define(familyName, initialState, given.keepMs);
  }

  const app: ModelHost<Models> & { [HOST]: () => Host } = {
    ...host.status.readable,
    model: model as ModelHost<Models>['model'],
    family: family as ModelHost<Models>['family'],
    start: () => host.start(),
    close: () => host.close(),
    reset: () => host.resetter.reset(),
    subscribe(listener) {
      const unsubscribe = host.status.readable.subscribe(listener);
      host.startIfIdle();
      return unsubscribe;
    },
    [HOST]: () => host,
  };
  return app;
}
