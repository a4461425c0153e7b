import { addOnOf } from '../../worker/add-on.js';
import { KRelay, type WorkerRelay } from '../../worker/index.js';
import { createWorkerRelay } from '../../worker/relay.js';
import type { Connection, Dispatcher, Disposes } from '../common/contract/dispatcher.js';
import { disposable } from '../common/contract/disposable.js';
import { demand } from '../common/errors/error.js';
import type { ModelHost } from '../model/page/api.js';
import { HOST, type Host } from '../model/page/host/host.js';
import { catalogOf } from '../model/worker/host/catalog.js';
import { exposeModels } from '../model/worker/host/expose-models.js';
import { memoryPorts } from './memory-ports.js';
import { installRealTasks } from './real-tasks.js';
import { Settling } from './settling.js';

/** What ends the `serveModels` that each host is in. */
const serving = /* @__PURE__ */ new WeakMap<Host, () => void>();
/** The worker's relays that an earlier test has used. Its view-models may have dispatched since. */
const used = /* @__PURE__ */ new WeakSet<WorkerRelay>();

function wipeHost(host: Host): void {
  host.returnToIdle('was closed, as a test has begun or ended.');
}

interface Served extends Disposes {
  /** Resolves when no call or factory is under way, and all state and commands have arrived. It needs no timer. */
  settled(): Promise<void>;
  dispose(): void;
}

/** What stands in for a worker. */
interface StandIn {
  relay: WorkerRelay;
  models: object;
}

function prepare(scope: string, given: object | ((relay: Dispatcher) => object)): StandIn {
  const relay = typeof given === 'function' ? createWorkerRelay(scope) : KRelay.create(scope);
  if (used.has(relay)) addOnOf(relay)!.dropCommands();
  used.add(relay);
  // A worker's relay refuses to run beside a document until it has had a port.
  relay.connect(memoryPorts()[0]).close();
  const models = typeof given === 'function' ? (given(relay) as object) : given;
  // So that a mistake throws here, and not as the host starts.
  catalogOf(models);
  return { relay, models };
}

/**
 * Makes the app's own host use these view-models, on this thread, until it is disposed. The mirrors start afresh, and
 * no state, instance or waiting command is left afterwards. Given a function, it passes that a relay for this test alone,
 * and calls it again whenever the host restarts.
 *
 * @example
 * const served = serveModels(app, (relay) => ({ orders: new Orders(relay) }));
 * onTestFinished(served.dispose);
 */
export function serveModels<Models>(
  app: ModelHost<Models>,
  models: NoInfer<Partial<Awaited<Models>> | ((relay: Dispatcher) => Partial<Awaited<Models>>)>,
): Served {
  const host = (app as { [HOST]?: () => Host } | undefined)?.[HOST]?.();
  demand(host, 'The first argument', 'a host from connectModels()');
  installRealTasks();
  serving.get(host)?.();
  const { scope } = host.relay;
  let standIn = prepare(scope, models);

  const { startWorker } = host;
  const settling = new Settling(host);
  let connection: Connection | undefined;
  wipeHost(host);
  host.startWorker = () => {
    const [pagePort, endpoint] = memoryPorts();
    connection?.close();
    if (connection && typeof models === 'function') standIn = prepare(scope, models);
    connection = exposeModels(standIn.models, { relay: standIn.relay, endpoint });
    settling.watch(addOnOf(standIn.relay)!, [pagePort, endpoint]);
    return pagePort;
  };

  const dispose = (): void => {
    if (serving.get(host) !== dispose) return;
    serving.delete(host);
    wipeHost(host);
    host.startWorker = startWorker;
    connection?.close();
    for (const name of Object.keys(host.relay.getDebugInfo().featureQueues)) host.relay.clearQueue({ name });
  };
  serving.set(host, dispose);
  // What has subscribed before the test began, as a Redux store of the app does, would wait for ever.
  if (host.parts.mirrors.all().some(({ mirror }) => mirror.listeners.size)) host.start();
  return Object.assign(disposable('dispose', dispose), { settled: settling.settled });
}
