import type { Clock } from '../../../common/clock.js';
import { KRelayError } from '../../../common/errors/error.js';
import { guard } from '../../../common/errors/reporting.js';
import type { Cancel } from '../../../common/timer.js';
import { Burst, SLOW_MS } from '../../../common/wire/burst.js';
import type { Target } from '../../common/protocol.js';
import { Differ } from './differ.js';
import type { OutgoingSlice } from './encode.js';
import type { Outlet } from './outlet.js';
import { SPARE_MS } from './record.js';
import { follow, type Store } from './store.js';

/** Changes that come closer together than this are a stream, of which a slow page may skip some. */
const STREAM_MS = 250;
/** How soon after a change the record is swept. */
const TIDY_MS = 250;

const followersOf = /* @__PURE__ */ new WeakMap<Store, Set<StateSender>>();

/** Keeps one page's mirror of one store up to date, and decides when to send. */
export class StateSender {
  readonly #target: Target;
  readonly #name: string;
  readonly #store: Store;
  readonly #outlet: Outlet;
  readonly #clock: Clock;
  readonly #unsubscribe: () => void;
  /** The senders of its store, in all sessions. */
  readonly #followers: Set<StateSender>;
  #differ!: Differ;
  #state: 'idle' | 'comparing' | 'stopped' = 'idle';
  /** The state that was last read, whether or not it could be sent, or else the error of that read. */
  #seen: unknown;
  /** Whether the store has told of a change since then. */
  #isTold = true;
  #toldAt = 0;
  /** Whether such a change came alone, or first after a request. A long computation may follow it. */
  #isUrgent = false;
  #requestsSeen = 0;
  #lastCostMs = 0;
  #lastProblem: string | undefined;
  #tidying: { at: number; cancel: Cancel } | undefined;

  constructor(target: Target, name: string, store: Store, outlet: Outlet, clock: Clock) {
    this.#target = target;
    this.#name = name;
    this.#store = store;
    this.#outlet = outlet;
    this.#clock = clock;
    this.#followers = followersOf.get(store) ?? new Set();
    followersOf.set(store, this.#followers.add(this));
    this.#startNewRecord();
    // As with commands, the worker may block after any change, and may also make a million of them.
    const burst = new Burst(outlet.pacer, () => this.offer());
    this.#unsubscribe = follow(store, () => {
      this.#noteChange();
      burst.note(this.#toldAt, 0, name, '');
    });
    outlet.senders.add(this);
    outlet.pending.add(this);
  }

  offer(): void {
    if (!this.#isTold || this.#outlet.flow.holds(this.#isUrgent)) return;
    const { budget } = this.#outlet;
    if (this.#isCostly) return budget.request(this.#syncInTurn, this.#store);
    this.sync();
    if (this.#isCostly) budget.charge(this.#lastCostMs);
  }

  /** With `isWithinApp`, the app's own code is running, and its store may refuse to be read just then, as Redux does. */
  sync(isWithinApp = false): void {
    // Reading a state runs the app's getters, which may dispatch.
    if (this.#state !== 'idle') return;
    this.#state = 'comparing';
    try {
      this.#sendChanges(isWithinApp);
    } catch (cause) {
      this.#report(cause);
    }
    if (this.#state === 'comparing') this.#state = 'idle';
  }

  stop(): void {
    this.#state = 'stopped';
    this.#outlet.senders.delete(this);
    this.#outlet.pending.delete(this);
    this.#outlet.budget.withdraw(this.#syncInTurn);
    this.#outlet.budget.withdraw(this.#tidy);
    this.#followers.delete(this);
    this.#tidying?.cancel();
    // An app may keep the instance's relay, which leads here.
    this.#startNewRecord();
    this.#seen = undefined;
    guard((error) => this.#outlet.report(this.#target, error), 'Unsubscribing', this.#unsubscribe);
  }

  /** Whether the last comparison, made once for each follower of the store, would take a noticeable time. */
  get #isCostly(): boolean {
    return this.#lastCostMs * this.#followers.size >= SLOW_MS;
  }

  /** A reply may have sent the change meanwhile. */
  readonly #syncInTurn = (): void => {
    if (this.#isTold) this.sync();
  };

  #noteChange(): void {
    const now = this.#clock.now();
    const { requests } = this.#outlet.pacer;
    this.#isUrgent ||= Math.abs(now - this.#toldAt) >= STREAM_MS || requests !== this.#requestsSeen;
    this.#requestsSeen = requests;
    this.#toldAt = now;
    if (!this.#isTold) this.#outlet.pending.add(this);
    this.#isTold = true;
  }

  #sendChanges(isWithinApp: boolean): void {
    const wasTold = this.#isTold;
    if (wasTold) this.#outlet.pending.delete(this);
    this.#isTold = false;
    this.#isUrgent = false;
    // A store may copy its state when it is read after a change, so the read counts too. A first state says nothing of
    // what a change costs.
    const toldStart = wasTold && this.#differ.record.root ? this.#clock.elapsed() : undefined;
    let state: unknown;
    try {
      state = this.#store.getState();
    } catch (cause) {
      if (isWithinApp) return this.#readAgainSoon(wasTold);
      this.#seen = cause;
      throw cause;
    }
    if (!wasTold && Object.is(state, this.#seen)) return;
    this.#seen = state;
    // After a failure, the page has to hear even of a state that it has already.
    this.#differ.send(state, this.#lastProblem !== undefined);
    if (toldStart !== undefined) this.#lastCostMs = this.#clock.elapsed() - toldStart;
    this.#lastProblem = undefined;
    this.#tidyIn(TIDY_MS);
  }

  #readAgainSoon(wasTold: boolean): void {
    if (wasTold) this.#noteChange();
    void Promise.resolve().then(() => this.sync());
  }

  #post(slices: OutgoingSlice[]): void {
    if (this.#outlet.post(this.#target, slices)) return;
    // The record has parts that the page lacks, so the next state is sent whole.
    this.#startNewRecord();
    throw new KRelayError('unsendable', `The state of ${this.#name} cannot cross between these two threads.`);
  }

  #tidyIn(delayMs: number): void {
    const at = this.#clock.now() + delayMs;
    if (this.#state === 'stopped' || (this.#tidying && this.#tidying.at <= at)) return;
    this.#tidying?.cancel();
    const cancel = this.#clock.timer(() => {
      this.#tidying = undefined;
      this.offer();
      if (this.#isCostly) this.#outlet.budget.request(this.#tidy, this.#store);
      else this.#tidy();
    }, delayMs);
    this.#tidying = { at, cancel };
  }

  readonly #tidy = (): void => {
    try {
      this.#differ.sweep();
    } catch (cause) {
      this.#report(cause);
    }
    if (this.#differ.record.hasSpares) this.#tidyIn(SPARE_MS);
  };

  /** A stream of states with the same fault is reported once. */
  #report(cause: unknown): void {
    const message = `The state of ${this.#name} could not be read. See the cause.`;
    const error =
      cause instanceof KRelayError ? cause : new KRelayError('callback-failed', message, { cause });
    if (error.message === this.#lastProblem) return;
    this.#lastProblem = error.message;
    this.#outlet.report(this.#target, error);
  }

  #startNewRecord(): void {
    const { records } = this.#outlet;
    if (this.#differ) records.delete(this.#differ.record.id);
    this.#differ = new Differ(this.#name, this.#clock, (slices) => this.#post(slices));
    if (this.#state !== 'stopped') records.set(this.#differ.record.id, this.#differ.record);
  }
}
