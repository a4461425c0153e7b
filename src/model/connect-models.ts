import { checkOptions } from '../common/checks/options.js';
import { isFunction } from '../common/checks/shapes.js';
import { isReserved } from '../common/contract/contract.js';
import { demand, demandName } from '../common/errors/error.js';
import { KRelay, type Relay } from '../page/index.js';
import { partsOfRelay } from '../page/relay-parts.js';
import type { ModelHost, Readable } from './api.js';
import { Host, IDLE } from './host.js';
import type { Listeners } from '../common/state/listeners.js';
import type { Endpoint } from './running-worker.js';

/** The latest host of each name. */
const hosts = /* @__PURE__ */ new Map<string, Host>();

// Stores wrap plain objects and leave a class's instances alone.
class Calls {}

function callsOf(host: Host, model: string): object {
  const methods = new Map<string, unknown>();
  return new Proxy(Object.freeze(new Calls()), {
    get(target, method) {
      if (typeof method === 'symbol' || isReserved(method)) return Reflect.get(target, method) as unknown;
      if (!methods.has(method)) methods.set(method, (...args: unknown[]) => host.call(model, method, args));
      return methods.get(method);
    },
  });
}

function subscriberOf(host: Host, listeners: Listeners): Readable<unknown>['subscribe'] {
  return (listener) => {
    const unsubscribe = listeners.add(listener);
    host.startIfIdle();
    return unsubscribe;
  };
}

function createModel(host: Host, name: string): object {
  const mirror = host.mirrorOf(name);
  return {
    call: callsOf(host, name),
    getState: () => mirror.state,
    getInitialState: () => mirror.initialState,
    subscribe: subscriberOf(host, mirror.listeners),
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
    relay: { check: (relay) => partsOfRelay.has(relay as Relay), expected: "a page's relay" },
  });
  const host = new Host(name, start, options.relay ?? KRelay);
  const models = new Map<string, object>();
  const replaced = hosts.get(name);
  hosts.set(name, host);
  replaced?.close('was closed, as connectModels was called again with its name.');

  function model(modelName: string, initialState?: unknown): object {
    demandName(modelName, "A model's name");
    if (initialState !== undefined) host.mirrorOf(modelName).initialState ??= initialState;
    if (!models.has(modelName)) models.set(modelName, createModel(host, modelName));
    return models.get(modelName)!;
  }

  return {
    model: model as ModelHost<Models>['model'],
    start: () => host.start(),
    close: () => host.close(),
    getState: () => host.state,
    getInitialState: () => IDLE,
    subscribe: subscriberOf(host, host.listeners),
  };
}
