import type { SnapshotPolicy } from '../src/common/arguments/parcel.js';
import { snapshot } from '../src/common/arguments/snapshot.js';
import type { Subject } from '../src/common/arguments/unsendable.js';
import { applyOptions } from '../src/common/checks/options.js';
import { isFunction } from '../src/common/checks/shapes.js';
import { systemClock } from '../src/common/clock.js';
import type { DebugInfo, DispatchOptions, DropReason } from '../src/common/contract/dispatcher.js';
import { nameOf } from '../src/common/contract/feature.js';
import { SHARED_RULES } from '../src/common/contract/option-rules.js';
import { ActionPriority } from '../src/common/contract/priority.js';
import { recordCalls } from '../src/common/contract/recording-proxy.js';
import { demand, KRelayError } from '../src/common/errors/error.js';
import { reporter } from '../src/common/errors/reporting.js';
import { randomId } from '../src/common/random-id.js';
import { ADD_ON } from '../src/common/wire/channel.js';
import { Pacer } from '../src/common/wire/pacer.js';
import { isPort, USE_A_CHANNEL } from '../src/common/wire/port.js';
import type { WorkerAddOn } from './add-on.js';
import type { WorkerRelay } from './api.js';
import { Connections } from './connection/connections.js';
import { type EarlyPages, isDedicatedWorker } from './connection/early-pages.js';
import { EarlyTabs } from './connection/early-tabs.js';
import { Pages } from './connection/pages.js';
import type { Context } from './context.js';
import type { Outbox } from './outbox/outbox.js';
import { sendOptionsOf } from './outbox/send-options.js';

/** No event tells a worker that it closes itself. */
function postBeforeClose(pacer: Pacer): void {
  const scope = self as DedicatedWorkerGlobalScope;
  const close = scope.close.bind(scope);
  scope.close = () => {
    pacer.noteClosing();
    close();
  };
}

/** Puts the parts of a worker relay together behind its public methods, which check what they are given. */
export function createWorkerRelay(
  scope: string,
  earlyPages: EarlyPages = new Map(),
  earlyTabs = new EarlyTabs(),
): WorkerRelay {
  const options: Context['options'] = { maxBacklog: 1_000_000 };
  const shared = 'SharedWorkerGlobalScope' in globalThis;
  const report = reporter(options);
  const pacer = new Pacer(systemClock);
  const context: Context = { scope, options, report, pacer, id: randomId(), shared, lastSerial: 0 };
  const pages = new Pages(context);
  const connections = new Connections(context, pages, earlyPages, earlyTabs);
  const warnings = new Set<string>();
  let started = false;

  const toOnePage: SnapshotPolicy = {
    isReference: isFunction,
    warn(message) {
      if (!options.debugMode || warnings.has(message)) return;
      warnings.add(message);
      console.warn(`[krelay] ${message}`);
    },
  };
  const toAllPages: SnapshotPolicy = { ...toOnePage, noTransfers: 'cannot move to several pages' };

  /** Runs on first use, so that importing posts nothing. */
  function start(hasPort?: boolean): void {
    if (started) return;
    if ('document' in globalThis && !hasPort) {
      const message =
        "This is the worker's relay. On the page, import KRelay from 'krelay', or connect a port first.";
      throw new KRelayError('wrong-thread', message);
    }
    started = true;
    if (shared || isDedicatedWorker()) postBeforeClose(pacer);
    if (isDedicatedWorker()) connections.connectPort(self as DedicatedWorkerGlobalScope);
  }

  function send(subject: Subject, args: unknown[], given: DispatchOptions): void {
    const { to } = given;
    if (typeof to === 'object') {
      const link = connections.linkOf(to);
      demand(link, 'The option to', "a Connection from this relay's connect(port)");
      if (connections.hasEnded(to, link)) sendTo(pages.current, true, subject, args, given, 'disconnected');
      else sendTo(link.outbox, true, subject, args, given);
    } else if (to === 'all' && pages.open.length) {
      // Each page gets a copy of its own, as its outbox closes what it no longer needs.
      for (const { outbox } of pages.open) sendTo(outbox, true, subject, args, given);
    } else {
      sendTo(pages.current, false, subject, args, given);
    }
  }

  function sendTo(
    outbox: Outbox,
    addressed: boolean,
    subject: Subject,
    args: unknown[],
    given: DispatchOptions,
    refusal?: DropReason,
  ): void {
    const copy = snapshot(subject, args, given.to === 'all' ? toAllPages : toOnePage);
    const stack = options.debugMode ? new Error().stack : undefined;
    if (stack) console.log('[krelay] dispatch', subject.feature, subject.method, args);
    const sendOptions = sendOptionsOf(subject.method, copy, given, addressed, stack);
    outbox.add(subject, copy, given.priority ?? ActionPriority.NORMAL, sendOptions, refusal);
  }

  function postCommands(): void {
    for (const outbox of pages.outboxes) outbox.post();
  }

  async function flushPages(): Promise<void> {
    const waitsForPage = ({ link, backlog }: Outbox): boolean =>
      link.state !== 'open' && backlog.buffer.size > 0;
    postCommands();
    while (!pages.open.length || pages.outboxes.some(waitsForPage)) await pages.nextChange();
    await Promise.allSettled(pages.open.map((link) => link.ask('flush')));
  }

  async function askPage(): Promise<DebugInfo> {
    while (!pages.open[0]) await pages.nextChange();
    return (await pages.open[0].ask('query'))!;
  }

  /** Not `async`, so that misuse throws at the call. */
  function query<Answer>(read: (info: DebugInfo) => Answer): Promise<Answer> {
    start();
    return askPage().then(read);
  }

  const relay: WorkerRelay = {
    scope,
    ...recordCalls(send, start),

    connect(endpoint) {
      const isSharedScope = shared && endpoint === self;
      demand(
        isSharedScope || isPort(endpoint),
        'The endpoint',
        `a MessagePort or a worker's self. ${USE_A_CHANNEL}`,
      );
      start(true);
      return isPort(endpoint) ? connections.connectPort(endpoint) : connections.connectTabs(endpoint);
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
        heldCallbacks: pages.outboxes.reduce((sum, outbox) => sum + outbox.callbacks.countCallbacks(), 0),
      })),

    configure: (given) => applyOptions(options, given, SHARED_RULES),
  };
  const addOn: WorkerAddOn = {
    report,
    pacer,
    openChannel(port, channel) {
      start(true);
      return connections.connectPort(port, channel);
    },
    postCommands,
    postNewCommands() {
      for (const outbox of pages.outboxes) outbox.postNewCommands();
    },
    dropCommands() {
      for (const { backlog } of pages.outboxes) {
        for (const run of backlog.buffer.all()) backlog.drop(run, 'cleared');
      }
    },
  };
  return Object.defineProperty(relay, ADD_ON, { value: addOn });
}
