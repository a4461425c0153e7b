import type { KRelayError } from '../errors/error.js';
import type { Report } from '../errors/reporting.js';
import { Listeners } from './listeners.js';
import type { Readable } from './readable.js';

/** How far a host, a model or a settings store has come. */
export interface StatusState<Reason = KRelayError> {
  readonly status: 'idle' | 'starting' | 'ready' | 'failed' | 'closed';
  /** The reason, once the status is `'failed'` or `'closed'`. */
  readonly error?: Reason;
}

/** Decides when listeners hear of a change. */
export type Schedule = (notify: () => void) => void;

const IDLE: StatusState<never> = { status: 'idle' };

/** A status that its owner changes, and that others follow through `readable`. */
export class Status<Reason = KRelayError> {
  state: StatusState<Reason> = IDLE;
  readonly readable: Required<Readable<StatusState<Reason>>>;
  readonly #listeners: Listeners;
  readonly #schedule: Schedule;
  /** The state that the listeners heard of last. */
  #told: StatusState<Reason> = IDLE;

  constructor(report: Report, schedule: Schedule = (notify) => notify()) {
    this.#schedule = schedule;
    this.#listeners = new Listeners(report);
    this.readable = {
      getState: () => this.state,
      getInitialState: () => IDLE,
      subscribe: (listener) => this.#listeners.add(listener),
    };
  }

  get isFollowed(): boolean {
    return this.#listeners.size > 0;
  }

  is(status: StatusState['status']): boolean {
    return this.state.status === status;
  }

  enter(status: StatusState['status'], error?: Reason): void {
    if (this.is(status) && this.state.error === error) return;
    this.state = error ? { status, error } : { status };
    this.#schedule(() => {
      if (this.#told === this.state) return;
      this.#told = this.state;
      this.#listeners.notify();
    });
  }
}
