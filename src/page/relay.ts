import type { DispatchOptions } from '../common/dispatcher.js';
import { disposable } from '../common/disposable.js';
import { demand } from '../common/error.js';
import { type DefinedFeature, type Feature, nameOf } from '../common/feature.js';
import { applyOptions, checkOptions, coalescingKey, SIGNAL } from '../common/options.js';
import { isPort, type Port } from '../common/port.js';
import { ActionPriority } from '../common/priority.js';
import type { Signature } from '../common/protocol.js';
import { recordCalls } from '../common/recording-proxy.js';
import { guard } from '../common/reporting.js';
import { isFunction, isObject } from '../common/shapes.js';
import type { Relay } from './api.js';
import { Delivery } from './delivery.js';
import { describe, sumMetrics } from './diagnostics.js';
import { type FeatureQueue, zeroCounts } from './feature-queue.js';
import type { Host } from './host.js';
import { Monitor } from './monitor.js';
import { DEFAULT_OPTIONS, RELAY_RULES } from './relay-options.js';
import type { RelayParts } from './relay-parts.js';
import { Run, type Terms } from './run.js';
import { WorkerLink } from './worker-link.js';

/** Puts the parts of a page relay together behind its public methods, which check what they are given. */
export function createRelay(scope: string, host: Host): RelayParts {
  const options = { ...DEFAULT_OPTIONS };
  const monitor = new Monitor(options, host);
  const delivery = new Delivery(options, host, monitor);
  const commands = delivery.queue;
  const links = new WeakMap<Port, WorkerLink>();

  function termsOf(method: string, { sticky, coalesce, expiryMs, signal, onDrop }: DispatchOptions): Terms {
    return {
      sticky,
      coalescingKey: coalescingKey(method, coalesce),
      expiryMs,
      signal,
      stack: options.debugMode ? new Error().stack : undefined,
      onEnd: onDrop && ((reason) => reason && guard(monitor.report, 'onDrop', () => onDrop(reason))),
    };
  }

  /** One feature's queue, or all, with nothing expired left to count. */
  function inspect(feature?: Feature): FeatureQueue[] {
    commands.dropExpired();
    delivery.review();
    return feature ? [commands.of(nameOf(feature))] : [...commands.features.values()];
  }

  const relay: Relay = {
    scope,

    ...recordCalls((feature, method, args, given) => {
      const priority = given.priority ?? ActionPriority.NORMAL;
      const terms = termsOf(method, given);
      const signatures: Signature[] = [[method, args.length]];
      const queue = commands.of(feature);
      delivery.dispatch(
        new Run(queue, priority, host.now(), [++commands.lastId], [0], signatures, args, terms),
      );
    }),

    connect(endpoint, given = {}) {
      const port = (endpoint as { port?: unknown } | undefined)?.port ?? endpoint;
      demand(isPort(port), 'The endpoint', 'a Worker, a SharedWorker or a MessagePort');
      checkOptions(given, { features: [Array.isArray, 'an array of features'] });
      const link = links.get(port) ?? new WorkerLink(port, parts);
      links.set(port, link);
      return link.connect(endpoint, given.features?.map(nameOf));
    },

    register(feature, impl, given = {}) {
      const queue = commands.of(nameOf(feature));
      demand(isObject(impl), 'An implementation', 'an object');
      checkOptions(given, { owner: [isObject, 'an object'], signal: SIGNAL });
      if (given.signal?.aborted) return disposable('dispose', () => {});
      const remove = queue.registry.add(impl, given, afterRemoval(queue.name));
      queue.holdsWhenHidden = (feature as DefinedFeature).whenHidden === 'hold';
      commands.handlerOf(queue);
      commands.revision++;
      delivery.review();
      monitor.emit({ type: 'register', feature: queue.name });
      return disposable('dispose', remove);
    },

    unregister: (feature, impl) => commands.of(nameOf(feature)).registry.remove(impl),

    clearQueue(feature) {
      commands.dropAll(commands.of(nameOf(feature)), 'cleared');
      delivery.review();
    },

    flush: () => delivery.flush(),
    isRegistered: (feature) => !!commands.handlerOf(commands.of(nameOf(feature))),
    getPendingCount: (feature) => relay.getMetrics({ name: nameOf(feature) }).pending,
    getTotalPendingCount: () => relay.getMetrics().pending,
    getRegisteredFeaturesCount: () => relay.getDebugInfo().registeredFeaturesCount,
    getDebugInfo: () => describe(inspect(), commands, options),
    getMetrics: (feature) => sumMetrics(inspect(feature)),
    dump: () => console.log(`[krelay] ${scope}`, JSON.stringify(relay.getDebugInfo(), null, 2)),
    printReport: () =>
      console.table(Object.fromEntries(inspect().map((queue) => [queue.name, sumMetrics([queue])]))),

    subscribe(listener) {
      demand(isFunction(listener), 'A listener', 'a function');
      return monitor.subscribe(listener);
    },

    configure(given) {
      applyOptions(options, given, RELAY_RULES);
      for (const queue of commands.waiting) {
        queue.nextExpiry = 0;
        commands.enforceBounds(queue);
      }
      delivery.review();
    },

    reset() {
      for (const queue of commands.features.values()) {
        queue.registry.remove();
        queue.unbounded = queue.registry.collected = false;
        commands.dropAll(queue, 'cleared');
        queue.counts = zeroCounts();
      }
      delivery.review();
    },
  };

  // Apart from `register`, so that what the registry keeps cannot lead to the owner.
  function afterRemoval(feature: string): () => void {
    return () => {
      delivery.noteDeparture();
      monitor.emit({ type: 'unregister', feature });
    };
  }

  const parts: RelayParts = { relay, options, host, monitor, commands, delivery };
  return parts;
}
