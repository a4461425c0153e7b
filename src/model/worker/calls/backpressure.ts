import { SignalWatch } from '../../../common/collections/signal-watch.js';
import type { CallLoad } from './call-load.js';
import type { CallSignals } from './page-signals.js';
import { Turns } from './turns.js';

/** For each signal of a page, the call with that signal which has last used a function. */
const lastUsers = /* @__PURE__ */ new WeakMap<object, { call: CallLoad; page: Backpressure }>();

const waiters = /* @__PURE__ */ new SignalWatch<() => void>((all) => all.forEach((wake) => wake()));

/** Returns a promise if the call with this signal has to wait for its page. An abort of the signal ends that wait. */
export function waitForPage(signal: AbortSignal): Promise<void> | undefined {
  const user = lastUsers.get(signal);
  if (!user?.call.hasNewUses || signal.aborted) return undefined;
  user.call.hasNewUses = false;
  if (!user.page.holds(user.call)) return undefined;
  return new Promise((resolve) => {
    const wake = (): void => {
      waiters.delete(signal, wake);
      resolve();
    };
    waiters.add(signal, wake);
    void user.page.wait(user.call, wake);
  });
}

/**
 * Keeps all calls of one page from running far ahead of their functions. They share one allowance. When that is full,
 * their checkpoints wait until the page has run those uses, and then go on in turns.
 */
export class Backpressure {
  readonly #turns: Turns;
  /** The calls whose uses are in the allowance. */
  readonly #calls = new Set<CallLoad>();
  /** The allowance is full at 1. */
  #load = 0;
  /** Set while the allowance is full. */
  #catchingUp: Promise<void> | undefined;

  /** `threadTurns` are those of all loops of the thread. */
  constructor(threadTurns: Turns) {
    this.#turns = new Turns(
      () => !!this.#catchingUp || threadTurns.mustWait,
      () => this.#catchingUp ?? new Promise((resume) => threadTurns.wait(resume)),
    );
  }

  /** Only a call with a signal can be made to wait. */
  noteUse(call: CallLoad, signals: CallSignals, bytes: number): void {
    if (!signals.some(Boolean)) return;
    for (const signal of signals) {
      if (signal && lastUsers.get(signal)?.call !== call) lastUsers.set(signal, { call, page: this });
    }
    const load = call.noteUse(bytes);
    if (this.#catchingUp) call.hasOverrun = true;
    if (call.hasOverrun) return;
    this.#calls.add(call);
    this.#load += load;
    if (this.#load >= 1) this.#catchingUp = this.#catchUp();
  }

  noteEnd(call: CallLoad): void {
    call.end();
    this.#calls.delete(call);
  }

  holds(call: CallLoad): boolean {
    return call.hasOverrun || this.#turns.mustWait;
  }

  async wait(call: CallLoad, resume: () => void): Promise<void> {
    if (call.hasOverrun) await call.catchUp();
    call.hasOverrun = false;
    this.#turns.wait(resume);
  }

  async #catchUp(): Promise<void> {
    const calls = [...this.#calls];
    this.#calls.clear();
    this.#load = 0;
    await Promise.all(calls.map((call) => call.catchUp()));
    this.#catchingUp = undefined;
  }
}
