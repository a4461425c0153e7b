import { checkOptions, DURATION } from '../../../common/checks/options.js';
import { isFunction } from '../../../common/checks/shapes.js';
import { demand, demandName } from '../../../common/errors/error.js';
import { addOnOf, type Endpoint } from '../../../page/add-on.js';
import { KRelay, type Relay } from '../../../page/index.js';
import type { ModelHost } from '../api.js';
import { createFamily, type InstanceOf, isServer } from '../families/family.js';
import { type AnyModel, type Backing, createModel, withInitialState } from '../model.js';
import { closeHostNamed, HOST, Host } from './host.js';

const DEFAULT_KEEP_MS = 5000;

/** The one model of a name lives as long as its worker, so nothing has to hold it. */
function singleton(host: Host, name: string): Backing {
  const mirror = host.mirrors.ofModel(name);
  return {
    name,
    mirror,
    hold() {
      host.startIfIdle();
      return () => {};
    },
    noteRemoval: () => () => {},
    ready() {
      host.startIfIdle();
      return mirror.ready();
    },
    target: () => name,
    retry: () => host.start(),
  };
}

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
  const host = new Host(name, start, options.relay ?? KRelay);
  const models = new Map<string, AnyModel>();
  const { families } = host.mirrors;
  closeHostNamed(name);

  function model(modelName: string, initialState?: unknown): AnyModel {
    demandName(modelName, "A model's name");
    const backing = singleton(host, modelName);
    // An initial state may belong to one request.
    if (initialState !== undefined && isServer()) {
      return withInitialState(createModel(host, backing), backing.mirror, () => initialState);
    }
    if (initialState !== undefined) backing.mirror.initialState ??= initialState;
    if (!models.has(modelName)) models.set(modelName, createModel(host, backing));
    return models.get(modelName)!;
  }

  function family(familyName: string, initialState?: unknown, given: { keepMs?: number } = {}): InstanceOf {
    demandName(familyName, "A family's name");
    checkOptions(given, { keepMs: DURATION });
    const isShared = initialState === undefined || !isServer();
    const known = isShared ? families.get(familyName) : undefined;
    const settings = known?.settings ?? { name: familyName, initialState, keepMs: DEFAULT_KEEP_MS };
    settings.initialState ??= initialState;
    settings.keepMs = given.keepMs ?? settings.keepMs;
    const made = known ?? createFamily(host, settings);
    if (isShared) families.set(familyName, made);
    return made.instanceOf;
  }

  const app: ModelHost<Models> & { [HOST]: () => Host } = {
    ...host.status.readable,
    model: model as ModelHost<Models>['model'],
    family: family as ModelHost<Models>['family'],
    start: () => host.start(),
    close: () => host.close(),
    subscribe(listener) {
      const unsubscribe = host.status.readable.subscribe(listener);
      host.startIfIdle();
      return unsubscribe;
    },
    [HOST]: () => host,
  };
  return app;
}
