import type { DebugInfo, DispatchOptions } from '../src/common/dispatcher.js';
import { demand, KRelayError } from '../src/common/error.js';
import { nameOf } from '../src/common/feature.js';
import { applyOptions, SHARED_RULES } from '../src/common/options.js';
import { isPort } from '../src/common/port.js';
import { ActionPriority } from '../src/common/priority.js';
import { recordCalls } from '../src/common/recording-proxy.js';
import { reporter } from '../src/common/reporting.js';
import { snapshot, type SnapshotPolicy } from '../src/common/snapshot.js';
import type { WorkerRelay } from './api.js';
import type { Context } from './context.js';
import { Pages } from './pages.js';
import { termsOf } from './terms.js';

/** Puts the parts of a worker relay together behind its public methods, which check what they are given. */
export function createWorkerRelay(scope: string): WorkerRelay {
  const options: Context['options'] = { maxBacklog: 1_000_000 };
  const shared = 'SharedWorkerGlobalScope' in globalThis;
  const pages = new Pages({
    scope,
    options,
    report: reporter(options),
    id: Math.random(),
    shared,
    lastSerial: 0,
  });
  const warnedClasses = new Set<string>();
  let started = false;

  const toOnePage: SnapshotPolicy = {
    onInstance(className) {
      if (!options.debugMode || warnedClasses.has(className)) return;
      warnedClasses.add(className);
      console.warn(`[krelay] An instance of ${className} will arrive without its methods. Send plain data.`);
    },
  };
  const toAllPages: SnapshotPolicy = { ...toOnePage, noTransfers: true };

  /** Runs on first use, so that importing does nothing. */
  function start(hasPort?: boolean): void {
    if (started) return;
    if ('document' in globalThis && !hasPort) {
      const message =
        "This is the worker's relay. On the page, import KRelay from 'krelay', or connect a port first.";
      throw new KRelayError('wrong-thread', message);
    }
    started = true;
    if ('DedicatedWorkerGlobalScope' in globalThis) pages.connectPort(self as DedicatedWorkerGlobalScope);
  }

  function send(feature: string, method: string, args: unknown[], given: DispatchOptions): void {
    const { to, priority = ActionPriority.NORMAL } = given;
    const link = typeof to === 'object' ? pages.linkOf(to) : undefined;
    demand(link || typeof to !== 'object', 'The option to', "a Connection from this relay's connect(port)");
    const copy = snapshot(feature, method, args, to === 'all' ? toAllPages : toOnePage);
    const stack = options.debugMode ? new Error().stack : undefined;
    if (stack) console.log('[krelay] dispatch', feature, method, args);
    if (to === 'all' && pages.present.length) {
      for (const { outbox } of pages.present) {
        outbox.add(feature, method, copy, priority, termsOf(method, copy, given, true, stack));
      }
      return;
    }
    const outbox = link && !link.gone ? link.outbox : pages.current;
    const terms = termsOf(method, copy, given, !!link, stack);
    outbox.add(feature, method, copy, priority, terms, link?.gone ? 'disconnected' : undefined);
  }

  async function flushPages(): Promise<void> {
    for (const outbox of pages.outboxes) outbox.post();
    while (
      !pages.present.length ||
      pages.outboxes.some((outbox) => !outbox.answered && outbox.backlog.size)
    ) {
      await pages.nextChange();
    }
    await Promise.allSettled(pages.present.map((link) => link.ask(['flush'])));
  }

  async function askPage(): Promise<DebugInfo> {
    while (!pages.present[0]) await pages.nextChange();
    return (await pages.present[0].ask(['query'])) as DebugInfo;
  }

  /** Not `async`, so that misuse throws at the call. */
  function query<Answer>(read: (info: DebugInfo) => Answer): Promise<Answer> {
    start();
    return askPage().then(read);
  }

  return {
    scope,
    ...recordCalls(send, start),

    connect(endpoint) {
      const isSharedScope = shared && endpoint === self;
      demand(isSharedScope || isPort(endpoint), 'The endpoint', "a MessagePort or a worker's self");
      start(true);
      return isPort(endpoint) ? pages.connectPort(endpoint) : pages.connectTabs(endpoint);
    },

    clearQueue(feature) {
      start();
      const name = nameOf(feature);
      for (const outbox of pages.outboxes) outbox.clear(name);
    },

    flush() {
      start();
      return flushPages();
    },

    isRegistered(feature) {
      const name = nameOf(feature);
      return query((info) => info.registeredFeatures.includes(name));
    },

    getPendingCount(feature) {
      const name = nameOf(feature);
      return query(({ featureQueues }) => (Object.hasOwn(featureQueues, name) ? featureQueues[name]! : 0));
    },

    getDebugInfo: () =>
      query((info) => ({
        ...info,
        heldCallbacks: pages.outboxes.reduce((sum, outbox) => sum + outbox.tickets.countCallbacks(), 0),
      })),

    configure: (given) => applyOptions(options, given, SHARED_RULES),
  };
}
