import { checkOptions } from '../../src/common/checks/options.js';
import { isFunction, isObject } from '../../src/common/checks/shapes.js';
import type { Connection } from '../../src/common/contract/dispatcher.js';
import { disposable } from '../../src/common/contract/disposable.js';
import { demand, KRelayError } from '../../src/common/errors/error.js';
import { isPort, type Port } from '../../src/common/wire/port.js';
import { reporterOfRelay } from '../add-on.js';
import { KRelay, type WorkerRelay } from '../index.js';
import { type Ending, ending, failedToStart } from './ending.js';
import { type Exposure, PortServer } from './port-server.js';
import { type Exposed, inspect } from './session.js';
import { ThisWorker } from './this-worker.js';

interface ExposeOptions {
  /** The relay whose commands are kept behind the state. The default is `KRelay`. */
  relay?: WorkerRelay;
  /** A `MessagePort` to serve. The default is a dedicated worker's page, or each tab of a SharedWorker. */
  endpoint?: Port;
}

const thisWorker = /* @__PURE__ */ new ThisWorker();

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
 * Given a promise, the page's calls wait for it.
 *
 * @example
 * export const models = { orders: new Orders(KRelay) };
 * exposeModels(models);
 */
export function exposeModels(models: object | Promise<object>, options: ExposeOptions = {}): Connection {
  checkOptions(options, {
    relay: {
      check: (relay) => reporterOfRelay.has(relay as WorkerRelay),
      expected: "a relay from 'krelay/worker'",
    },
    endpoint: { check: isPort, expected: 'a MessagePort' },
  });
  const { relay = KRelay } = options;
  const endpoint =
    (options.endpoint as object) === globalThis && thisWorker.kind !== 'none' ? undefined : options.endpoint;
  checkEndpoint(endpoint);
  const exposure: Exposure = {
    relay,
    report: reporterOfRelay.get(relay)!,
    state: { name: 'waiting' },
    active: new Set(),
  };

  function expose(exposed: Exposed): void {
    if (exposure.state.name !== 'waiting') return;
    exposure.state = { name: 'exposed', exposed };
    thisWorker.noteExposed();
    for (const { session } of exposure.active) session?.expose(exposed);
  }

  function end(why: Ending): void {
    if (exposure.state.name === 'ended') return;
    exposure.state = { name: 'ended', ending: why };
    thisWorker.onEnd.delete(end);
    for (const server of exposure.active) server.end(why);
  }

  if (isObject(models) && isFunction(models.then)) {
    (models as unknown as Promise<object>)
      .then((resolved) => expose(inspect(resolved)))
      .catch((cause: unknown) => end(failedToStart(cause)));
  } else {
    expose(inspect(models));
  }

  const serve = (port: Port): PortServer => new PortServer(port, exposure);
  thisWorker.onEnd.add(end);
  if (endpoint) serve(endpoint);
  let stopServing = endpoint ? undefined : thisWorker.servePages(serve);

  return disposable('close', () => {
    stopServing?.();
    stopServing = undefined;
    end(ending('closed', 'has closed the connection of its models.'));
  });
}
