import { isFunction, isObject } from '../../src/common/checks/shapes.js';
import { demand } from '../../src/common/errors/error.js';
import type { Report } from '../../src/common/errors/reporting.js';
import { holdLock } from '../../src/common/wire/locks.js';
import { CallServer, type Models } from './call-server.js';
import { type Send, StateSender, type Store } from './state-sender.js';

export interface Exposed {
  models: Models;
  stores: Map<string, Store>;
}

/** Checks the models, and finds their stores. */
export function inspect(models: unknown): Exposed {
  demand(isObject(models), 'The models', 'an object of view-models, by name');
  const stores = new Map<string, Store>();
  for (const [name, model] of Object.entries(models)) {
    demand(isObject(model), `The model ${name}`, 'an object');
    const { store } = model;
    if (!isObject(store) || !(store.getState ?? store.subscribe)) continue;
    const isStore = isFunction(store.getState) && isFunction(store.subscribe);
    demand(isStore, `The store of ${name}`, 'an object with getState() and subscribe(listener)');
    stores.set(name, store as unknown as Store);
  }
  return { models, stores };
}

/** All that the worker holds for one page: its mirrors, and its calls that are under way. */
export class Session {
  /** Nothing, until the models are exposed. */
  calls: CallServer | undefined;
  readonly #send: Send;
  readonly #report: Report;
  readonly #releaseLock: (() => void) | undefined;
  #senders: StateSender[] = [];
  #names: string[] | undefined;
  #waitsForLock = false;
  #isStopped = false;

  /** With `needsLock`, the page cannot see by itself that this worker has ended. */
  constructor(send: Send, report: Report, needsLock: boolean) {
    this.#send = send;
    this.#report = report;
    send({ kind: 'begin' });
    if (!needsLock) return;
    this.#waitsForLock = true;
    this.#releaseLock = holdLock((lock) => {
      if (this.#isStopped) return;
      if (lock) send({ kind: 'locked', lock, origin: self.origin });
      this.#waitsForLock = false;
      this.#inviteCalls();
    });
  }

  expose({ models, stores }: Exposed): void {
    this.calls = new CallServer(models, (packet, transfers) => {
      this.sync();
      return this.#send({ kind: 'comlink', packet }, transfers);
    });
    this.#senders = [...stores].map(
      ([name, store]) => new StateSender(name, store, this.#send, this.#report),
    );
    this.sync();
    this.#names = Object.keys(models);
    this.#inviteCalls();
  }

  /** Sends all state that the page does not have yet. */
  sync(): void {
    for (const sender of this.#senders) sender.sync();
  }

  stop(): void {
    this.#isStopped = true;
    for (const sender of this.#senders) sender.stop();
    this.calls?.stop();
    this.#releaseLock?.();
  }

  /** Not before the page knows the lock: the first call might block until the worker is terminated. */
  #inviteCalls(): void {
    if (this.#names && !this.#waitsForLock) this.#send({ kind: 'exposed', models: this.#names });
  }
}
