import type { Clock } from '../../../common/clock.js';
import { KRelayError } from '../../../common/errors/error.js';
import { guard } from '../../../common/errors/reporting.js';
import type { Cancel } from '../../../common/timer.js';
import { Pacer } from '../../../common/wire/pacer.js';
import type { Target } from '../../common/protocol.js';
import { Differ } from './differ.js';
import type { OutgoingSlice } from './encode.js';
import { LookingBudget } from './looking-budget.js';
import type { Outlet } from './outlet.js';
import { SPARE_MS } from './record.js';
import { follow, type Store } from './store.js';

/** Changes that come closer together than this are a stream, of which a slow page may skip some. */
const STREAM_MS = 250;
/** How soon after a change the record is audited and swept. */
const TIDY_MS = 250;

/** Keeps one page's mirror of one store up to date, and decides when to send. */
export class StateSender {
  readonly #target: Target;
  readonly #name: string;
  readonly #store: Store;
  readonly #outlet: Outlet;
  readonly #clock: Clock;
  readonly #unsubscribe: () => void;
  readonly #budget: LookingBudget;
  /** A store may walk or copy its whole state whenever it is read after a change. */
  readonly #readingBudget: LookingBudget;
  /** The warnings so far. */
  readonly #warnings = new Set<string>();
  #differ: Differ;
  #state: 'idle' | 'comparing' | 'stopped' = 'idle';
  /** The state that was last looked at, whether or not it could be sent. */
  #seen: unknown;
  /** Whether the store has told of a change since then. */
  #isTold = true;
  #toldAt = 0;
  /** Whether such a change came alone, or first after a request. A long computation may follow it. */
  #isUrgent = false;
  #requestsSeen = 0;
  #lastProblem: string | undefined;
  #tidying: { at: number; cancel: Cancel } | undefined;

  constructor(target: Target, name: string, store: Store, outlet: Outlet, clock: Clock) {
    this.#target = target;
    this.#name = name;
    this.#store = store;
    this.#outlet = outlet;
    this.#clock = clock;
    this.#budget = new LookingBudget(clock);
    this.#readingBudget = new LookingBudget(clock);
    this.#differ = this.#newDiffer();
    // As with commands, the worker may block after any change, and may also make a million of them.
    const pacer = new Pacer(() => this.offer(), clock);
    this.#unsubscribe = follow(store, () => {
      this.#noteChange();
      pacer.note(this.#toldAt, 0, name, '');
    });
    outlet.senders.add(this);
    outlet.pending.add(this);
  }

  offer(): void {
    if (!this.#isTold || this.#outlet.flow.holds(this.#isUrgent)) return;
    const waitMs = Math.max(
      this.#readingBudget.waitMs,
      this.#differ.trustsIdentity ? 0 : this.#budget.waitMs,
    );
    if (waitMs) this.#tidyIn(waitMs);
    else this.sync();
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
    this.#tidying?.cancel();
    // An app may keep the instance's relay, which leads here.
    this.#differ = this.#newDiffer();
    this.#seen = undefined;
    guard((error) => this.#outlet.report(this.#target, error), 'Unsubscribing', this.#unsubscribe);
  }

  readonly #read = (): unknown => this.#store.getState();

  #noteChange(): void {
    const now = this.#clock.now();
    const { requests } = this.#outlet.flow;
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
    let state: unknown;
    try {
      state = wasTold ? this.#readingBudget.spend(this.#read) : this.#read();
    } catch (cause) {
      if (!isWithinApp) throw cause;
      return this.#readAgainSoon(wasTold);
    }
    const isNewState = !Object.is(state, this.#seen);
    if (!wasTold && !isNewState) return;
    this.#seen = state;
    this.#send(state, isNewState);
  }

  #readAgainSoon(wasTold: boolean): void {
    if (wasTold) this.#noteChange();
    void Promise.resolve().then(() => this.sync());
  }

  #send(state: unknown, isNewState: boolean): void {
    const differ = this.#differ;
    const send = (): void => differ.send(state, isNewState, this.#outlet.isDebugging);
    if (differ.record.isLarge && !differ.trustsIdentity) this.#budget.spend(send);
    else send();
    this.#lastProblem = undefined;
    this.#tidyIn(TIDY_MS);
  }

  #post(slices: OutgoingSlice[]): void {
    if (this.#outlet.post(this.#target, slices)) return;
    // The record has parts that the page lacks, so the next state is sent whole.
    this.#differ = this.#newDiffer();
    throw new KRelayError('unsendable', `The state of ${this.#name} cannot cross between these two threads.`);
  }

  #tidyIn(delayMs: number): void {
    const at = this.#clock.now() + delayMs;
    if (this.#state === 'stopped' || (this.#tidying && this.#tidying.at <= at)) return;
    this.#tidying?.cancel();
    this.#tidying = { at, cancel: this.#clock.timer(() => this.#tidy(), delayMs) };
  }

  #tidy(): void {
    this.#tidying = undefined;
    if (this.#budget.waitMs) return this.#tidyIn(this.#budget.waitMs);
    if (this.#isTold) this.offer();
    try {
      if (!this.#budget.spend(() => this.#differ.passesAudit())) {
        this.#isTold = true;
        this.sync();
      }
      this.#budget.spend(() => this.#differ.sweep());
    } catch (cause) {
      this.#report(cause);
    }
    if (this.#differ.record.hasSpares) this.#tidyIn(SPARE_MS);
  }

  /** A stream of states with the same fault is reported once. */
  #report(cause: unknown): void {
    const message = `The state of ${this.#name} could not be read. See the cause.`;
    const error =
      cause instanceof KRelayError ? cause : new KRelayError('callback-failed', message, { cause });
    if (error.message === this.#lastProblem) return;
    this.#lastProblem = error.message;
    this.#outlet.report(this.#target, error);
  }

  #newDiffer(): Differ {
    return new Differ(
      this.#name,
      this.#clock,
      (slices) => this.#post(slices),
      (message) => this.#warnOnce(message),
    );
  }

  #warnOnce(message: string): void {
    if (!this.#warnings.has(message)) console.warn(`[krelay] ${message}`);
    this.#warnings.add(message);
  }
}
