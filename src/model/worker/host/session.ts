import type { OwnObjects } from '../../../common/arguments/parcel.js';
import type { Clock } from '../../../common/clock.js';
import type { Connection, Dispatcher } from '../../../common/contract/dispatcher.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import { randomId } from '../../../common/random-id.js';
import type { Send } from '../../../common/wire/channel.js';
import type { Pacer } from '../../../common/wire/pacer.js';
import { OpaqueNotice } from '../../common/opaque-notice.js';
import { unpackReason } from '../../common/parcels.js';
import type { HostMessage, SessionMessage, Target } from '../../common/protocol.js';
import { Backpressure } from '../calls/backpressure.js';
import { CallServer } from '../calls/call-server.js';
import { yieldScheduler } from '../calls/checkpoint.js';
import { ExchangeTable } from '../calls/exchange-table.js';
import { PageSignals } from '../calls/page-signals.js';
import { ReplyQueue } from '../calls/reply-queue.js';
import type { Served } from '../calls/view-model.js';
import { historyOf } from '../families/history.js';
import { missingFamily } from '../families/missing-family.js';
import type { Instances, OpenRequest } from '../families/served-family.js';
import type { DiffBudget } from '../state/diff-budget.js';
import { Outlet } from '../state/outlet.js';
import { createOwnObjects } from '../state/own-objects.js';
import { StateSender } from '../state/state-sender.js';
import type { Catalog } from './catalog.js';

interface SessionParts {
  send: Send<SessionMessage>;
  report: Report;
  clock: Clock;
  pacer: Pacer;
  budget: DiffBudget;
  relay: Dispatcher;
  postNewCommands(): void;
  /** Gives the connection that addresses the session's page. */
  connection(): Connection;
}

/** All that the worker holds for one page: its mirrors, its instances, and its calls that are under way. */
export class Session {
  readonly id = randomId();
  readonly ownObjects: OwnObjects;
  readonly #outlet: Outlet;
  readonly #replies: ReplyQueue;
  readonly #exchanges: ExchangeTable;
  readonly #calls: CallServer;
  readonly #signals = new PageSignals();
  readonly #opaqueNotice = new OpaqueNotice();
  readonly #parts: SessionParts;
  readonly #send: Send<SessionMessage> = (message, transfers) =>
    this.#isMuted || this.#parts.send(message, transfers);
  readonly #senders: StateSender[] = [];
  readonly #families = new Map<string, Instances>();
  /** The family of each open instance. */
  readonly #familyOf = new Map<Target, Instances>();
  /** The models and families, once they are exposed. */
  #catalog: Catalog | undefined;
  #waitsForLock: boolean;
  #isMuted = false;

  /** A page that cannot see by itself that this worker has ended gets the name of a lock. */
  constructor(parts: SessionParts, lockName: Promise<string | undefined> | undefined) {
    const { report, clock, pacer, budget } = parts;
    const send = this.#send;
    this.#parts = parts;
    this.#outlet = new Outlet({ send, report, clock, pacer, budget });
    this.ownObjects = createOwnObjects(this.#outlet.records);
    this.#replies = new ReplyQueue({
      clock,
      flushState: (isWithinApp) => this.#outlet.flushAll(isWithinApp),
      letMessagesIn: () => yieldScheduler.yieldToMessages(),
    });
    this.#exchanges = new ExchangeTable({
      send,
      report,
      clock,
      pacer,
      ownObjects: this.ownObjects,
      backpressure: new Backpressure(yieldScheduler.turns),
      beforePost: () => this.#replies.flush(true),
    });
    this.#calls = new CallServer({
      send,
      exchanges: this.#exchanges,
      replies: this.#replies,
      signals: this.#signals,
      ownObjects: this.ownObjects,
      use: (target, action) => this.#use(target, action),
      postNewCommands: parts.postNewCommands,
    });
    this.#waitsForLock = !!lockName;
    void lockName?.then((lock) => {
      if (lock) send({ kind: 'locked', lock, origin: String(globalThis.origin) });
      this.#waitsForLock = false;
      this.#inviteCalls();
    });
  }

  expose(catalog: Catalog): void {
    const { report, clock, relay, connection } = this.#parts;
    const outlet = this.#outlet;
    for (const [name, { store }] of catalog.models) {
      if (store) this.#senders.push(new StateSender(name, name, store, outlet, clock));
    }
    const parts = {
      send: this.#send,
      flush: () => this.#flushTold(),
      outlet,
      report,
      clock,
      relay,
      connection,
    };
    for (const [name, family] of catalog.families) this.#families.set(name, family.serve(name, parts));
    this.#outlet.flushTold(false);
    this.#catalog = catalog;
    this.#inviteCalls();
  }

  receive(message: HostMessage): void {
    if (message.kind !== 'taken' && message.kind !== 'steps' && message.kind !== 'release') {
      this.#parts.pacer.requests++;
      yieldScheduler.noteMessage();
    }
    this.#opaqueNotice.note(message);
    switch (message.kind) {
      case 'comlink':
        return this.#calls.receive(message.call, message.packet);
      case 'steps':
        return this.#exchanges.receive(message.steps);
      case 'abort':
        return this.#signals.abort(message.signal, unpackReason(message.parcel));
      case 'release':
        return this.#signals.release(message.signals);
      case 'open-instance':
        return this.#open(message);
      case 'end-instance':
        return this.#end(message.instance);
      case 'taken':
        return this.#outlet.noteTaken(message.count);
    }
  }

  /** Posts all state, steps and replies so far. */
  flush(): void {
    this.#exchanges.flush();
    this.#replies.flush(true);
  }

  noteUnreadable(): void {
    const call = this.#opaqueNotice.take();
    if (call !== undefined) this.#send({ kind: 'unreadable', call });
  }

  /** From now on, calls still run but nothing is posted. A message would evict a tab from the back/forward cache. */
  mute(): void {
    this.#isMuted = true;
  }

  stop(): void {
    const reason = new KRelayError('disconnected', 'The page that asked for this has gone.');
    this.mute();
    for (const sender of this.#senders) sender.stop();
    this.#signals.abortAll(reason);
    this.#exchanges.stop(reason);
    for (const family of this.#families.values()) family.stop(reason);
    this.#familyOf.clear();
  }

  #flushTold(): void {
    this.#exchanges.flush();
    this.#outlet.flushTold(true);
  }

  #open(request: OpenRequest): void {
    const family = this.#families.get(request.family) ?? missingFamily(request.family, this.#send);
    this.#familyOf.set(request.instance, family);
    family.open(request);
  }

  #end(instance: number): void {
    this.#familyOf.get(instance)?.end(instance, new KRelayError('closed', 'This instance has ended.'));
    this.#familyOf.delete(instance);
  }

  #use(target: Target, action: (served: Served | undefined) => unknown): unknown {
    const family = this.#familyOf.get(target);
    return family
      ? family.use(target as number, action)
      : action(this.#catalog?.models.get(target as string));
  }

  /**
   * Tells the page to send its calls, but not before the page knows the lock. The first call might block until the
   * worker is terminated.
   */
  #inviteCalls(): void {
    if (!this.#catalog || this.#waitsForLock) return;
    const { models, families } = this.#catalog;
    this.#send({
      kind: 'exposed',
      session: this.id,
      models: [...models.keys()],
      families: [...families.keys()],
      history: historyOf(families),
      advice: [...models].flatMap(([name, { advice }]) => (advice ? [[name, advice]] : [])),
    });
  }
}
