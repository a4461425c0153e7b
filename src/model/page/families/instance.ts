import { parcelOf } from '../../../common/arguments/parcel.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import type { Clock } from '../../../common/clock.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import { transfersOf } from '../../common/protocol.js';
import type { Route } from '../calls/route.js';
import type { Backing } from '../model.js';
import { Mirror } from '../state/mirror.js';
import type { RowIndex } from '../state/row-index.js';
import { ignorable } from '../state/readiness.js';
import type { Transitions } from '../state/transitions.js';
import { hasFailed, type InstanceState, isOpening, isOutdated, statusOf } from './instance-state.js';
import { Lifetime } from './lifetime.js';
import type { OpenInstances } from './open-instances.js';

/** How long a failure is kept: React's retries must find the failure, and the next visit must not. */
const FAILURE_MS = 1000;

export interface FamilySettings {
  readonly name: string;
  initialState: unknown;
  keepMs: number;
}

export interface InstanceParts {
  clock: Clock;
  report: Report;
  transitions: Transitions;
  rows: RowIndex;
  open: OpenInstances<Instance>;
  route(): Route;
  /** The revision of the last reload which the page has acted on. */
  revision(): number | undefined;
  /** Calls `callback` when the commands that have arrived have had their frame. */
  afterCommands(callback: () => void): void;
  startHost(): void;
}

export const labelOf = (family: string, keyText: string): string => `${family}(${keyText})`;

/** The page's side of one key of a family. An instance opens and ends any number of times, each time under a new number. */
export class Instance implements Backing {
  readonly name: string;
  readonly label: string;
  readonly mirror: Mirror;
  readonly lifetime: Lifetime;
  readonly #family: FamilySettings;
  readonly #key: unknown;
  readonly #parts: InstanceParts;
  #state: InstanceState = { name: 'ended' };

  constructor(family: FamilySettings, key: unknown, keyText: string, parts: InstanceParts) {
    this.name = family.name;
    this.label = labelOf(family.name, keyText);
    this.mirror = new Mirror(this.label, parts.report, parts.transitions.afterwards, parts.rows);
    this.mirror.initialState = family.initialState;
    this.lifetime = new Lifetime(
      parts.clock,
      () => this.#keepMs,
      () => this.#end(),
    );
    this.#family = family;
    this.#key = key;
    this.#parts = parts;
  }

  /** Whether the page waits for its factory. */
  get isOpening(): boolean {
    return isOpening(this.#state);
  }

  /** Whether a screen shows the instance, or is about to. */
  get isInUse(): boolean {
    const { subscribers, ready } = this.lifetime.holds;
    return subscribers + ready > 0;
  }

  /** An instance that is open uses the seed only to hydrate. */
  setSeed(seed: unknown): void {
    const { mirror } = this;
    if (isOutdated(this.#state)) return;
    if (this.#state.name === 'ended') mirror.seed = seed;
    if (this.#state.name === 'ended' || mirror.renderedSeed === undefined) mirror.renderedSeed = seed;
  }

  hold(kind: 'subscribers' | 'calls'): () => void {
    // A call to a failed instance rejects at once, and a page that polls must not keep the failure for ever.
    if (kind === 'calls' && this.#state.name === 'failed') return () => {};
    const release = this.lifetime.hold(kind);
    if (this.#state.name === 'ended') this.#open(false);
    // The end of an instance would withdraw the commands that the call has sent.
    return kind === 'calls' ? () => this.#parts.afterCommands(release) : release;
  }

  noteRemoval(): () => void {
    return this.lifetime.noteRemoval();
  }

  ready(): Promise<void> {
    // The screen that is going is not the one that is coming, and its clean-ups may still make calls.
    if (this.lifetime.removal) return ignorable(this.lifetime.removal.then(() => this.ready()));
    this.lifetime.endIfOverdue();
    const ready = this.mirror.ready();
    if (!statusOf(this.#state).error) this.lifetime.holdUntilScreen(ready);
    if (this.#state.name === 'ended') this.#open(false);
    return ready;
  }

  target(): number {
    if (this.#state.name === 'failed') throw this.#state.error;
    return this.#identity.number;
  }

  retry(): void {
    if (this.#parts.route().error) return this.#parts.startHost();
    if (!hasFailed(this.#state)) return;
    this.#release();
    this.#open(isOutdated(this.#state));
    this.lifetime.review();
  }

  followHost(): void {
    const { send, status, error } = this.#parts.route();
    if (send) this.#request();
    else if (status === 'starting') this.restart();
    else if (status === 'idle' && !this.lifetime.isHeld) this.#end();
    else this.#enter({ name: 'stranded', ...this.#identity, host: { status, error } });
  }

  /** Gets ready for a worker's new session, in which the instance has to be opened again. */
  restart(): void {
    if (this.lifetime.isHeld) this.#enter({ name: 'opening', ...this.#identity });
    else this.#end();
  }

  /**
   * A screen keeps its old state, and does not suspend. A screen that is yet to come waits for the new state, but
   * not twice.
   */
  reload(hasWaited = this.#state.name === 'reloading'): void {
    const isShown = statusOf(this.#state).status === 'ready';
    const keepsScreen = isShown && (hasWaited || this.lifetime.holds.subscribers > 0);
    if (!this.lifetime.isHeld) return this.#end();
    this.mirror.endPatches();
    if (this.#state.name === 'stranded') return this.#enter({ ...this.#state, isOutdated: true });
    this.#enter({ name: 'reloading', number: this.#identity.number, keepsScreen });
    this.#request();
  }

  /** Goes back to its initial state. An instance that is in use opens again under a new number, and takes no seed meanwhile. */
  forget(): void {
    if (!this.isInUse) return this.#end();
    this.#release();
    this.mirror.forget();
    this.#open(true);
  }

  noteOpened(): void {
    if (this.isOpening) this.#enter({ name: 'open', number: this.#identity.number });
  }

  noteState(): void {
    if (this.#state.name === 'stateless') this.#enter({ name: 'open', number: this.#state.number });
  }

  noteStateFailed(error: Error): void {
    const hasViewModel = this.isOpening || this.#state.name === 'open' || this.#state.name === 'stateless';
    if (hasViewModel) this.#enter({ name: 'stateless', ...this.#identity, error });
  }

  /** With `isAwaited`, the worker knows of a call that rejects with this error. */
  fail(error: Error, isAwaited = false): void {
    const { report, transitions } = this.#parts;
    const hasCalls = this.#state.name === 'opening' && this.lifetime.holds.calls > 0;
    const isHeard = isAwaited || hasCalls || this.mirror.isWatched;
    this.#enter({ name: 'failed', ...this.#identity, error });
    if (isHeard) return;
    const message = `${this.label} could not be opened. ${String(error)}`;
    transitions.afterwards(() => report(new KRelayError('callback-failed', message, { cause: error })));
  }

  /** What carries over from one state to the next, while the instance has not ended. */
  get #identity(): { number: number; isOutdated: boolean } {
    return { number: (this.#state as { number: number }).number, isOutdated: isOutdated(this.#state) };
  }

  get #keepMs(): number {
    if (this.#state.name === 'ended') return Infinity;
    return hasFailed(this.#state) ? FAILURE_MS : this.#family.keepMs;
  }

  /** Makes each change of state. The mirror shows the status that follows from the state. */
  #enter(state: InstanceState): void {
    const { status, error } = statusOf(state);
    this.#parts.transitions.run(() => {
      this.#state = state;
      if (isOpening(state)) this.#parts.open.opening.add(this);
      else this.#parts.open.opening.delete(this);
      if (hasFailed(state)) this.mirror.fail(error!);
      else this.mirror.enter(status, error);
      if (error) this.lifetime.stopWaiting();
    });
  }

  #open(isOutdated: boolean): void {
    const { transitions, open, route } = this.#parts;
    const { status, error } = route();
    const identity = { number: open.add(this), isOutdated };
    if (error) return this.#enter({ name: 'stranded', ...identity, host: { status, error } });
    transitions.run(() => {
      this.#enter({ name: 'opening', ...identity });
      this.#request();
    });
  }

  /** Asks the worker for its view-model, if a worker takes calls. */
  #request(): void {
    const { send } = this.#parts.route();
    if (!send) return;
    const { latest, seed } = this.mirror;
    const { number, isOutdated } = this.#identity;
    const shown = latest ? latest[0] : seed;
    const subject = { feature: this.name, method: 'seed', name: `the seed of ${this.label}` };
    try {
      const copy = snapshot(subject, [this.#key, isOutdated ? undefined : shown], {});
      const message = { kind: 'open-instance', instance: number, family: this.name } as const;
      send({ ...message, parcel: parcelOf(copy), revision: this.#parts.revision() }, transfersOf(copy));
    } catch (error) {
      this.fail(error as Error);
    }
  }

  /** Gives the instance's number up, on both threads. */
  #release(): void {
    if (this.#state.name === 'ended') return;
    this.#parts.open.delete(this.#state.number);
    this.#parts.route().send?.({ kind: 'end-instance', instance: this.#state.number });
    this.mirror.endPatches();
  }

  #end(): void {
    this.#parts.transitions.run(() => {
      this.#release();
      this.mirror.forget();
      this.mirror.initialState = this.#family.initialState;
      this.#enter({ name: 'ended' });
      this.lifetime.review();
    });
  }
}
