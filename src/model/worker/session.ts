import { KRelayError } from '../../common/errors/error.js';
import { holdLock } from '../../common/wire/locks.js';
import { FragileCall } from '../common/fragile.js';
import { unpack } from '../common/parcels.js';
import type { HostMessage, Target } from '../common/protocol.js';
import { CallServer } from './call-server.js';
import { Instance } from './instance.js';
import { Outlet, type SessionContext } from './state/outlet.js';
import { StateSender } from './state/state-sender.js';
import type { Catalog, Served } from './view-models.js';

/** All that the worker holds for one page: its mirrors, its instances, and its calls that are under way. */
export class Session {
  readonly outlet: Outlet;
  readonly #calls: CallServer;
  readonly #fragile = new FragileCall();
  readonly #context: SessionContext;
  readonly #instances = new Map<Target, Instance>();
  readonly #releaseLock: (() => void) | undefined;
  readonly #senders: StateSender[] = [];
  /** Nothing, until the models are exposed. */
  #catalog: Catalog | undefined;
  #waitsForLock: boolean;

  /** With `needsLock`, the page cannot see by itself that this worker has ended. */
  constructor(context: SessionContext, needsLock: boolean) {
    this.#context = context;
    this.outlet = new Outlet(context);
    this.#calls = new CallServer(context, {
      use: (target, action) => this.#use(target, action),
      beforeReply: () => this.outlet.flush(),
    });
    this.#waitsForLock = needsLock;
    if (!needsLock) return;
    this.#releaseLock = holdLock((lock) => {
      if (lock) context.send({ kind: 'locked', lock, origin: self.origin });
      this.#waitsForLock = false;
      this.#inviteCalls();
    });
  }

  expose(catalog: Catalog): void {
    for (const [name, served] of catalog.models) {
      if (served.store) this.#senders.push(new StateSender(name, name, served.store, this.outlet));
    }
    this.outlet.flush();
    this.#catalog = catalog;
    this.#inviteCalls();
  }

  receive(message: HostMessage): void {
    if (message.kind !== 'taken') this.outlet.flow.requests++;
    this.#fragile.note(message);
    switch (message.kind) {
      case 'comlink':
        return this.#calls.receive(message.call, message.packet);
      case 'abort':
        return this.#calls.abort(message.call, message.index, unpack(message.parcel));
      case 'open-instance': {
        const instance = new Instance(message.instance, message.family, this.#context, this.outlet);
        this.#instances.set(message.instance, instance);
        return instance.open(this.#catalog?.families.get(message.family), message.parcel);
      }
      case 'end-instance':
        this.#instances.get(message.instance)?.end(new KRelayError('closed', 'This instance has ended.'));
        return void this.#instances.delete(message.instance);
      case 'taken':
        return this.outlet.noteTaken(message.count);
    }
  }

  noteUnreadable(): void {
    const call = this.#fragile.take();
    if (call !== undefined) this.#context.send({ kind: 'unreadable', call });
  }

  /** From now on, calls still run but nothing is posted. A message would evict a tab from the back/forward cache. */
  mute(): void {
    this.#context.send = () => true;
    this.#releaseLock?.();
  }

  stop(): void {
    const reason = new KRelayError('disconnected', 'The page that asked for this has gone.');
    this.mute();
    for (const sender of this.#senders) sender.stop();
    this.#calls.stop(reason);
    for (const instance of this.#instances.values()) instance.end(reason);
    this.#instances.clear();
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
      advice: [...models].flatMap(([name, { advice }]) => (advice ? [[name, advice]] : [])),
    });
  }
}
