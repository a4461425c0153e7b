import type { Clock } from '../../../common/clock.js';
import type { Connection, Dispatcher, SharedOptions } from '../../../common/contract/dispatcher.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import { FragileCall } from '../../common/fragile.js';
import { concerns, type Outdating } from '../../common/outdating.js';
import { unpack } from '../../common/parcels.js';
import type { HostMessage, SessionMessage, Target } from '../../common/protocol.js';
import { CallServer } from '../calls/call-server.js';
import { Exchanges } from '../calls/exchanges.js';
import type { Served } from '../calls/view-model.js';
import { historyOf, type ServedFamily } from '../families/family.js';
import { Instance, type Request } from '../families/instance.js';
import { Outlet } from '../state/outlet.js';
import { StateSender } from '../state/state-sender.js';
import type { Catalog } from './catalog.js';

interface SessionParts {
  send: Send<SessionMessage>;
  report: Report;
  clock: Clock;
  options: Readonly<SharedOptions>;
  relay: Dispatcher;
  /** It addresses the session's page. */
  connection(): Connection;
}

/** All that the worker holds for one page: its mirrors, its instances, and its calls that are under way. */
export class Session {
  readonly #outlet: Outlet;
  readonly #exchanges: Exchanges;
  readonly #calls: CallServer;
  readonly #fragile = new FragileCall();
  readonly #parts: SessionParts;
  readonly #send: Send<SessionMessage> = (message, transfers) =>
    this.#isMuted || this.#parts.send(message, transfers);
  readonly #instances = new Map<Target, Instance>();
  /** Each stops following one store or one family. */
  readonly #subscriptions: (() => void)[] = [];
  /** Nothing, until the models are exposed. */
  #catalog: Catalog | undefined;
  #waitsForLock: boolean;
  #isMuted = false;

  /** A page that cannot see by itself that this worker has ended gets the name of a lock. */
  constructor(parts: SessionParts, lockName: Promise<string | undefined> | undefined) {
    const { report, clock, options } = parts;
    const send = this.#send;
    this.#parts = parts;
    this.#outlet = new Outlet({ send, report, clock, options });
    this.#exchanges = new Exchanges({ send, report, clock, flushState: () => this.#outlet.flush() });
    this.#calls = new CallServer({
      send,
      report,
      clock,
      exchanges: this.#exchanges,
      use: (target, action) => this.#use(target, action),
    });
    this.#waitsForLock = !!lockName;
    void lockName?.then((lock) => {
      if (lock) send({ kind: 'locked', lock, origin: String(globalThis.origin) });
      this.#waitsForLock = false;
      this.#inviteCalls();
    });
  }

  expose(catalog: Catalog): void {
    for (const [name, { store }] of catalog.models) {
      const sender = store && new StateSender(name, name, store, this.#outlet, this.#parts.clock);
      if (sender) this.#subscriptions.push(() => sender.stop());
    }
    for (const [name, family] of catalog.families) this.#follow(name, family);
    this.#outlet.flush();
    this.#catalog = catalog;
    this.#inviteCalls();
  }

  receive(message: HostMessage): void {
    if (message.kind !== 'taken' && message.kind !== 'steps') this.#outlet.flow.requests++;
    this.#fragile.note(message);
    switch (message.kind) {
      case 'comlink':
        return this.#calls.receive(message.call, message.packet);
      case 'steps':
        return this.#exchanges.receive(message.steps);
      case 'abort':
        return this.#calls.abort(message.call, message.index, unpack(message.parcel));
      case 'open-instance':
        return this.#open(message);
      case 'end-instance':
        this.#instances.get(message.instance)?.end(new KRelayError('closed', 'This instance has ended.'));
        return void this.#instances.delete(message.instance);
      case 'taken':
        return this.#outlet.noteTaken(message.count);
    }
  }

  /** Posts all state and all steps so far. */
  flush(): void {
    this.#exchanges.flush();
  }

  noteUnreadable(): void {
    const call = this.#fragile.take();
    if (call !== undefined) this.#send({ kind: 'unreadable', call });
  }

  /** From now on, calls still run but nothing is posted. A message would evict a tab from the back/forward cache. */
  mute(): void {
    this.#isMuted = true;
  }

  stop(): void {
    const reason = new KRelayError('disconnected', 'The page that asked for this has gone.');
    this.mute();
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    this.#calls.stop(reason);
    this.#exchanges.stop(reason);
    for (const instance of this.#instances.values()) instance.end(reason);
    this.#instances.clear();
  }

  #open(request: Request): void {
    const known = this.#instances.get(request.instance);
    if (known) return known.reopenIfOutdated();
    const family = this.#catalog?.families.get(request.family);
    const { report, clock, relay, connection } = this.#parts;
    const parts = { send: this.#send, outlet: this.#outlet, report, clock, relay, connection };
    const instance = new Instance(request, family, parts);
    this.#instances.set(request.instance, instance);
    instance.open(request);
  }

  #follow(name: string, family: ServedFamily): void {
    const follower = (outdating: Outdating): (() => void)[] => this.#outdate(name, outdating);
    family.followers.add(follower);
    this.#subscriptions.push(() => family.followers.delete(follower));
  }

  #outdate(family: string, outdating: Outdating): (() => void)[] {
    this.flush();
    this.#send({ kind: 'outdated', family, ...outdating });
    return [...this.#instances.values()]
      .filter(({ name, keyText }) => name === family && concerns(outdating, keyText))
      .map((instance) => instance.outdate(outdating.isReset));
  }

  #use(target: Target, action: (served: Served | undefined) => unknown): unknown {
    const instance = this.#instances.get(target);
    return instance ? instance.use(action) : action(this.#catalog?.models.get(target as string));
  }

  /** Not before the page knows the lock: the first call might block until the worker is terminated. */
  #inviteCalls(): void {
    if (!this.#catalog || this.#waitsForLock) return;
    const { models, families } = this.#catalog;
    this.#send({
      kind: 'exposed',
      models: [...models.keys()],
      families: [...families.keys()],
      history: historyOf(families),
      advice: [...models].flatMap(([name, { advice }]) => (advice ? [[name, advice]] : [])),
    });
  }
}
