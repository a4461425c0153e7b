import { parcelOf, type Snapshot, type SnapshotPolicy } from '../../src/common/arguments/parcel.js';
import { snapshot } from '../../src/common/arguments/snapshot.js';
import { KRelayError } from '../../src/common/errors/error.js';
import type { Report } from '../../src/common/errors/reporting.js';
import { type SessionMessage, transfersOf } from '../../src/common/model/protocol.js';
import { Pacer } from '../outbox/pacer.js';
import { diffStates, wholeState } from './diff.js';

export interface Store {
  getState(): unknown;
  subscribe(listener: () => void): (() => void) | { unsubscribe(): void };
}

/** Returns whether the message could be posted. */
export type Send = (message: SessionMessage, transfers?: object[]) => boolean;

const POLICY: SnapshotPolicy = { noTransfers: 'cannot move, as the store still holds it' };
const NO_STATE = Symbol('no state');

/** Keeps one page's mirror of one store up to date. */
export class StateSender {
  readonly #model: string;
  readonly #store: Store;
  readonly #send: Send;
  readonly #report: Report;
  readonly #subscription: ReturnType<Store['subscribe']>;
  /** The state that the page has. It needs no copy, as state is immutable. */
  #sent: unknown = NO_STATE;
  /** The last state that was looked at, which differs from `#sent` if it could not cross. */
  #seen: unknown = NO_STATE;
  #isStopped = false;

  constructor(model: string, store: Store, send: Send, report: Report) {
    this.#model = model;
    this.#store = store;
    this.#send = send;
    this.#report = report;
    // As with commands, the worker may block after any change, and may also make a million of them.
    const pacer = new Pacer(() => this.sync());
    this.#subscription = store.subscribe(() => pacer.note(Date.now(), 0, model, ''));
  }

  /** Sends what has changed. It asks the store, as another subscriber may run before this one has been told. */
  sync(): void {
    if (this.#isStopped) return;
    try {
      const state = this.#store.getState();
      if (Object.is(state, this.#seen)) return;
      this.#seen = state;
      this.#sendState(state);
    } catch (cause) {
      const message = `The state of ${this.#model} could not be read. See the cause.`;
      this.#report(
        cause instanceof KRelayError ? cause : new KRelayError('callback-failed', message, { cause }),
      );
    }
  }

  stop(): void {
    this.#isStopped = true;
    const subscription = this.#subscription;
    if (typeof subscription === 'function') subscription();
    else subscription.unsubscribe();
  }

  #sendState(state: unknown): void {
    const difference = this.#sent === NO_STATE ? wholeState(state) : diffStates(this.#sent, state);
    if (difference) {
      const copy = this.#copy(difference.values, state);
      const message = {
        kind: 'state',
        model: this.#model,
        patch: difference.patch,
        parcel: parcelOf(copy),
      } as const;
      if (!this.#send(message, transfersOf(copy))) return;
    }
    this.#sent = state;
  }

  #copy(values: unknown[], state: unknown): Snapshot {
    const subject = { feature: this.#model, method: 'store', name: `the state of ${this.#model}` };
    try {
      return snapshot(subject, values, POLICY);
    } catch (error) {
      // This throws the same error, but with its path from the root of the state.
      snapshot(subject, [state], POLICY);
      throw error;
    }
  }
}
