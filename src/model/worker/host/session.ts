import { KRelayError } from '../../../common/errors/error.js';
import { FragileCall } from '../../common/fragile.js';
import { concerns, type Outdating } from '../../common/outdating.js';
import { unpack } from '../../common/parcels.js';
import type { HostMessage, Target } from '../../common/protocol.js';
import { CallServer } from '../calls/call-server.js';
import { Exchanges } from '../calls/exchanges.js';
import { historyOf, type ServedFamily } from '../families/family.js';
import { Instance, type Request } from '../families/instance.js';
import { Outlet, type SessionContext } from '../state/outlet.js';
import { StateSender } from '../state/state-sender.js';
import type { Catalog, Served } from '../calls/view-model.js';

/** All that the worker holds for one page: its mirrors, its instances, and its calls that are under way. */
export class Session {
  readonly #outlet: Outlet;
  readonly #exchanges: Exchanges;
  readonly #calls: CallServer;
  readonly #fragile = new FragileCall();
  readonly #context: SessionContext;
  readonly #instances = new Map<Target, Instance>();
  /** Each stops following one store or one family. */
  readonly #subscriptions: (() => void)[] = [];
  /** Nothing, until the models are exposed. */
  #catalog: Catalog | undefined;
  #waitsForLock: boolean;

  /** A page that cannot see by itself that this worker has ended gets the name of a lock. */
  constructor(context: SessionContext, lockName: Promise<string | undefined> | undefined) {
    this.#context = context;
    this.#outlet = new Outlet(context);
    this.#exchanges = new Exchanges(context, this.#outlet);
    this.#calls = new CallServer(
      context,
      { use: (target, action) => this.#use(target, action), beforeReply: () => this.flush() },
      this.#exchanges,
    );
    this.#waitsForLock = !!lockName;
    void lockName?.then((lock) => {
      if (lock) context.send({ kind: 'locked', lock, origin: String(globalThis.origin) });
      this.#waitsForLock = false;
      this.#inviteCalls();
    });
  }

  expose(catalog: Catalog): void {
    for (const [name, { store }] of catalog.models) {
      const sender = store && new StateSender(name, name, store, this.#outlet);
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
    if (call !== undefined) this.#context.send({ kind: 'unreadable', call });
  }

  /** From now on, calls still run but nothing is posted. A message would evict a tab from the back/forward cache. */
  mute(): void {
    this.#context.send = () => true;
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
    const instance = new Instance(request, family, this.#context, this.#outlet);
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
    this.#context.send({ kind: 'outdated', family, ...outdating });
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
    this.#context.send({
      kind: 'exposed',
      models: [...models.keys()],
      families: [...families.keys()],
      history: historyOf(families),
      advice: [...models].flatMap(([name, { advice }]) => (advice ? [[name, advice]] : [])),
    });
  }
}
