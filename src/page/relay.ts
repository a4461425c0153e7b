import type { Subject } from '../common/arguments/unsendable.js';
import { applyOptions, checkOptions, OBJECT, SIGNAL } from '../common/checks/options.js';
import { isObject } from '../common/checks/shapes.js';
import type { Connection, DispatchOptions, DropReason } from '../common/contract/dispatcher.js';
import { disposable } from '../common/contract/disposable.js';
import { type DefinedFeature, type Feature, nameOf } from '../common/contract/feature.js';
import { coalescingKey } from '../common/contract/option-rules.js';
import { ActionPriority } from '../common/contract/priority.js';
import { recordCalls } from '../common/contract/recording-proxy.js';
import { demand } from '../common/errors/error.js';
import { guard } from '../common/errors/reporting.js';
import { Listeners } from '../common/state/listeners.js';
import { ADD_ON } from '../common/wire/channel.js';
import { columnsOf } from '../common/wire/columns.js';
import { isPort, type Port, portOf, USE_A_CHANNEL } from '../common/wire/port.js';
import type { PageAddOn } from './add-on.js';
import type { ConnectOptions, Endpoint, Relay } from './api.js';
import type { PageSessions } from './connection/page-sessions.js';
import { usersOf } from './connection/port-users.js';
import { WorkerLink } from './connection/worker-link.js';
import { Delivery } from './delivery/delivery.js';
import { describe, sumMetrics } from './diagnostics/debug-info.js';
import { Monitor } from './diagnostics/monitor.js';
import type { FrameClock } from './clock.js';
import type { FeatureQueue } from './queue/feature-queue.js';
import { type QueueOptions, WaitingRun } from './queue/waiting-run.js';
import { DEFAULT_OPTIONS, RELAY_RULES } from './relay-options.js';
import type { RelayParts } from './relay-parts.js';

/**
 * Puts the parts of a page relay together behind its public methods, which check what they are given. `onFirstUse`
 * runs at the first `connect` or `register`.
 */
export function createRelay(scope: string, clock: FrameClock, onFirstUse?: () => void): RelayParts {
  const options = { ...DEFAULT_OPTIONS };
  const monitor = new Monitor(options, clock);
  const delivery = new Delivery(options, clock, monitor);
  const { queue } = delivery;
  const { features } = queue;
  const links = new WeakMap<Port, WorkerLink>();
  let isUsed = false;

  function noteUse(): void {
    if (!isUsed) onFirstUse?.();
    isUsed = true;
  }

  function queueOptionsOf(method: string, given: DispatchOptions): QueueOptions {
    const { sticky, coalesce, expiryMs, signal, onDrop } = given;
    const stack = options.debugMode ? new Error().stack : undefined;
    const onEnd = onDrop && endWith(onDrop);
    return { sticky, coalescingKey: coalescingKey(method, coalesce), expiryMs, signal, stack, onEnd };
  }

  function endWith(onDrop: (reason: DropReason) => void): QueueOptions['onEnd'] {
    return (reason) => {
      if (reason) guard(monitor.report, 'onDrop', () => onDrop(reason));
    };
  }

  function send({ feature, method }: Subject, args: unknown[], given: DispatchOptions): void {
    const priority = given.priority ?? ActionPriority.NORMAL;
    const heading = { feature, priority, dispatchedAt: clock.now(), options: queueOptionsOf(method, given) };
    delivery.dispatch(new WaitingRun(heading, columnsOf(++queue.lastId, method, args)));
  }

  /** Drops what has expired, so that it is not counted. Returns the name of one feature, or else of all. */
  function namesToCount(feature?: Feature): string[] {
    queue.dropExpired();
    delivery.schedule();
    return feature ? [nameOf(feature)] : features.names();
  }

  function noteRegistrations(feature: FeatureQueue, type: 'register' | 'unregister'): void {
    features.refresh(feature);
    features.update(feature);
    delivery.schedule();
    monitor.emit({ type, feature: feature.name });
  }

  // Made outside `register`, so that what the registry keeps cannot lead to the owner.
  function onRemovalFrom(feature: FeatureQueue): () => void {
    return () => noteRegistrations(feature, 'unregister');
  }

  function connect(endpoint: Endpoint, given: ConnectOptions, sessions?: PageSessions): Connection {
    const port = portOf(endpoint);
    demand(isPort(port), 'The endpoint', `a Worker, a SharedWorker or a MessagePort. ${USE_A_CHANNEL}`);
    checkOptions(given, { features: { check: Array.isArray, expected: 'an array of features' } });
    noteUse();
    const link = links.get(port) ?? new WorkerLink(port, parts);
    links.set(port, link);
    usersOf(port).relays.add(relay);
    return link.connect(endpoint, given.features?.map(nameOf), sessions);
  }

  const relay: Relay = {
    scope,
    ...recordCalls(send),

    connect: (endpoint, given = {}) => connect(endpoint, given),

    register(defined, impl, given = {}) {
      const name = nameOf(defined);
      demand(isObject(impl), 'An implementation', 'an object');
      checkOptions(given, { owner: OBJECT, signal: SIGNAL });
      if (given.signal?.aborted) return disposable('dispose', () => {});
      noteUse();
      const feature = features.open(name);
      const remove = feature.registry.add(impl, given, onRemovalFrom(feature));
      feature.holdsWhenHidden = (defined as DefinedFeature).whenHidden === 'hold';
      noteRegistrations(feature, 'register');
      return disposable('dispose', remove);
    },

    unregister(defined, impl) {
      const registry = features.find(nameOf(defined))?.registry;
      if (impl) registry?.remove(impl);
      else registry?.removeAll();
    },

    clearQueue(defined) {
      const feature = features.find(nameOf(defined));
      if (feature) queue.dropAll(feature, 'cleared');
      delivery.schedule();
    },

    isRegistered(defined) {
      const feature = features.find(nameOf(defined));
      return !!feature && !!features.handlerOf(feature);
    },

    flush: () => delivery.flush(),
    getPendingCount: (feature) => relay.getMetrics({ name: nameOf(feature) }).pending,
    getTotalPendingCount() {
      queue.dropExpired();
      delivery.schedule();
      return queue.size;
    },
    getRegisteredFeaturesCount: () => relay.getDebugInfo().registeredFeaturesCount,
    getDebugInfo: () => describe(features, namesToCount(), options),
    getMetrics: (feature) => sumMetrics(features, namesToCount(feature)),
    dump: () => console.log(`[krelay] ${scope}`, JSON.stringify(relay.getDebugInfo(), null, 2)),
    printReport: () =>
      console.table(Object.fromEntries(namesToCount().map((name) => [name, sumMetrics(features, [name])]))),

    subscribe: (listener) => monitor.listeners.add(listener),

    configure(given) {
      applyOptions(options, given, RELAY_RULES);
      queue.applyLimits();
      delivery.schedule();
    },

    reset() {
      for (const feature of features.all()) {
        feature.registry.removeAll();
        features.markAbsent(feature);
        queue.dropAll(feature, 'cleared');
      }
      features.resetCounts();
      delivery.cancelPending();
      delivery.schedule();
    },
  };

  const parts: RelayParts = { relay, options, clock, monitor, queue, delivery };
  const addOn: PageAddOn = {
    report: monitor.report,
    gates: delivery.gates,
    connect: (endpoint, sessions) => connect(endpoint, {}, sessions),
    afterCommands: (callback) => delivery.afterCommands(callback),
    disconnect: (port) => links.get(port)?.disconnect(),
    forget: (port) => void links.delete(port),
    clearCommandsOf(host) {
      const isOfHost = ({ source }: WaitingRun): boolean => !!source && usersOf(source.port).host === host;
      for (const feature of features.all()) queue.dropAll(feature, 'cleared', isOfHost);
      delivery.schedule();
    },
    hostOfEvent: () => monitor.source && usersOf(monitor.source.port).host,
    runWithoutFrames: () => delivery.runWithoutFrames(),
    inspection: { hosts: new Set(), events: new Listeners(monitor.report) },
  };
  Object.defineProperty(relay, ADD_ON, { value: addOn });
  return parts;
}
