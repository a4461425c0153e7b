import { addOnOf } from '../../../../worker/add-on.js';
import { KRelay, type WorkerRelay } from '../../../../worker/index.js';
import { checkOptions } from '../../../common/checks/options.js';
import { isFunction, isObject } from '../../../common/checks/shapes.js';
import { systemClock } from '../../../common/clock.js';
import type { Connection } from '../../../common/contract/dispatcher.js';
import { disposable } from '../../../common/contract/disposable.js';
import { demand, KRelayError } from '../../../common/errors/error.js';
import { isPort, type Port } from '../../../common/wire/port.js';
import type { Ending } from '../../common/protocol.js';
import { DiffBudget } from '../state/diff-budget.js';
import { type Catalog, catalogOf } from './catalog.js';
import { LifeLock } from './life-lock.js';
import { type Exposure, PageChannel } from './page-channel.js';
import { ending, failedToStart, thisWorker } from './this-worker.js';

const budgetOfWorker = /* @__PURE__ */ new DiffBudget(systemClock);

interface ExposeOptions {
  /** The relay whose commands are kept behind the state. The default is `KRelay`. */
  relay?: WorkerRelay;
  /** A `MessagePort` to serve. The default is a dedicated worker's page, or each tab of a SharedWorker. */
  endpoint?: Port;
}

function checkEndpoint(endpoint: Port | undefined): void {
  if (endpoint) return;
  demand(!thisWorker.isServed, 'All models', 'in one call of exposeModels, or have an endpoint of their own');
  if (thisWorker.kind !== 'none') return;
  throw new KRelayError(
    'wrong-thread',
    'Outside a worker, exposeModels needs an endpoint: one end of a MessageChannel.',
  );
}

/**
 * Lets the page call these view-models, and mirrors the `store` of each that has one. It also connects the relay.
 * Given a promise, the page's calls wait for that promise.
 *
 * @example
 * export const models = { orders: new Orders(KRelay) };
 * exposeModels(models);
 */
export function exposeModels(models: object | Promise<object>, options: ExposeOptions = {}): Connection {
  checkOptions(options, {
    relay: { check: (relay) => !!addOnOf(relay as WorkerRelay), expected: "a relay from 'krelay/worker'" },
    endpoint: { check: isPort, expected: 'a MessagePort' },
  });
  const { relay = KRelay } = options;
  const endpoint =
    (options.endpoint as object) === globalThis && thisWorker.kind !== 'none' ? undefined : options.endpoint;
  checkEndpoint(endpoint);
  const exposure: Exposure = {
    relay,
    addOn: addOnOf(relay)!,
    clock: systemClock,
    // Outside a worker, each call stands in for a worker of its own.
    budget: thisWorker.kind === 'none' ? new DiffBudget(systemClock) : budgetOfWorker,
    lock: new LifeLock(),
    state: { name: 'waiting' },
    active: new Set(),
  };

  function expose(catalog: Catalog): void {
    if (exposure.state.name !== 'waiting') return;
    exposure.state = { name: 'exposed', catalog };
    thisWorker.noteExposed();
    for (const { session } of exposure.active) session?.expose(catalog);
  }

  function end(why: Ending): void {
    if (exposure.state.name === 'ended') return;
    exposure.state = { name: 'ended', ending: why };
    thisWorker.onEnd.delete(end);
    if (!endpoint) thisWorker.stopServing(why);
    for (const channel of [...exposure.active]) channel.close(why);
    exposure.lock.release();
  }

  function fail(cause: unknown): void {
    if (exposure.state.name === 'ended') return;
    end(failedToStart(cause));
    if (!endpoint) thisWorker.closeAfterFailure();
  }

  if (isObject(models) && isFunction(models.then)) {
    (models as unknown as Promise<object>).then((resolved) => expose(catalogOf(resolved))).catch(fail);
  } else {
    expose(catalogOf(models));
  }

  const serve = (port: Port): PageChannel => new PageChannel(port, exposure);
  thisWorker.onEnd.add(end);
  if (endpoint) serve(endpoint);
  else thisWorker.servePages(serve);

  return disposable('close', () => end(ending('closed', 'has closed the connection of its models.')));
}
