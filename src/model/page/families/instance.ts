import { parcelOf } from '../../../common/arguments/parcel.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Schedule } from '../../../common/state/status.js';
import type { Send } from '../../../common/wire/channel.js';
import { type Exposed, type HostMessage, type Target, transfersOf } from '../../common/protocol.js';
import { type AnyModel, type Backing, createModel, type ModelsHost, withInitialState } from '../model.js';
import { Mirror } from '../state/mirror.js';
import { ignorable } from '../state/readiness.js';
import { Lifetime } from './lifetime.js';
import type { Revisions } from './revisions.js';

/** How long a failure is kept: React's retries must find it, and the next visit must not. */
const FAILURE_MS = 1000;

export interface FamilySettings {
  readonly name: string;
  initialState: unknown;
  keepMs: number;
}

/** How far a host has come. */
export type Phase =
  | { readonly status: 'idle' | 'starting'; readonly error?: undefined }
  | { readonly status: 'ready'; readonly error?: undefined; readonly exposed: Exposed }
  | { readonly status: 'failed' | 'closed'; readonly error: KRelayError };

/** A host, as its mirrors and instances see it. */
export interface MirroredHost extends ModelsHost {
  readonly name: string;
  readonly state: Phase;
  readonly report: Report;
  readonly afterwards: Schedule;
  /** The open instances, by number. */
  readonly instances: Map<Target, Instance>;
  readonly revisions: Revisions;
  /** Set while a worker takes calls. */
  readonly send: Send<HostMessage> | undefined;
  /** Runs a change of several steps. No listener runs before it is complete. */
  transition(change: () => void): void;
  takeInstanceNumber(): number;
  startIfIdle(): void;
  start(): void;
}

type State =
  | { readonly name: 'ended' }
  /** While it is `reloading`, the calls that are under way may be the old view-model's. */
  | { readonly name: 'opening' | 'reloading' | 'open'; readonly number: number }
  /** It could not be opened. */
  | { readonly name: 'failed'; readonly number: number; readonly error: Error };

/** The page's side of one key of a family. It opens and ends any number of times, each time under a new number. */
export class Instance implements Backing {
  readonly mirror: Mirror;
  readonly name: string;
  readonly keyText: string;
  readonly lifetime = new Lifetime(
    () => this.#keepMs,
    () => this.#end(),
  );
  /** A server renders with a seed only where it is given one. So a page needs two faces to hydrate. */
  readonly faces: { readonly plain: AnyModel; readonly seeded: AnyModel };
  /** How often it has been reloaded or reset. */
  outdatings = 0;
  readonly #host: MirroredHost;
  readonly #family: FamilySettings;
  readonly #key: unknown;
  #state: State = { name: 'ended' };

  constructor(host: MirroredHost, family: FamilySettings, key: unknown, keyText: string) {
    this.name = family.name;
    this.keyText = keyText;
    this.mirror = new Mirror(`${family.name}(${keyText})`, host.report, host.afterwards);
    this.mirror.initialState = family.initialState;
    this.#host = host;
    this.#family = family;
    this.#key = key;
    const { mirror } = this;
    const plain = createModel(host, this);
    const getSeed = (): unknown =>
      mirror.renderedSeed === undefined ? mirror.initialState : mirror.renderedSeed;
    this.faces = { plain, seeded: withInitialState(plain, mirror, getSeed) };
  }

  /** Whether the page waits for its factory. */
  get isOpening(): boolean {
    return (this.#state.name === 'opening' || this.#state.name === 'reloading') && !this.#host.state.error;
  }

  /** An open instance only hydrates with it. */
  setSeed(seed: unknown): void {
    const { mirror } = this;
    if (!this.#host.revisions.isFresh(seed, this) || mirror.isOutdated) return;
    if (this.#state.name === 'ended') mirror.seed = seed;
    if (this.#state.name === 'ended' || mirror.renderedSeed === undefined) mirror.renderedSeed = seed;
  }

  hold(kind: 'subscribers' | 'calls'): () => void {
    // Such a call rejects at once, and a page that polls must not keep the failure for ever.
    if (kind === 'calls' && this.#state.name === 'failed') return () => {};
    const release = this.lifetime.hold(kind);
    this.#openIfEnded();
    return release;
  }

  noteRemoval(): () => void {
    return this.lifetime.noteRemoval();
  }

  ready(): Promise<void> {
    // The screen that is going is not the one that is coming, and its clean-ups may still make calls.
    if (this.lifetime.removal) return ignorable(this.lifetime.removal.then(() => this.ready()));
    this.lifetime.endIfOverdue();
    const ready = this.mirror.ready();
    if (!this.mirror.status.state.error) this.lifetime.holdUntilScreen(ready);
    this.#openIfEnded();
    return ready;
  }

  target(): Target {
    if (this.#state.name === 'failed') throw this.#state.error;
    return this.#number;
  }

  retry(): void {
    if (this.#host.state.error) return this.#host.start();
    if (!this.mirror.status.is('failed')) return;
    this.#close();
    this.#open();
    this.lifetime.review();
  }

  followHost(): void {
    const { state, send } = this.#host;
    if (send) this.#request(send);
    else if (state.status === 'starting') this.restart();
    else if (state.status === 'idle' && !this.lifetime.isHeld) this.#end();
    else this.#followStatus(state);
  }

  /** Gets ready for a worker's new session, in which it has to be opened again. */
  restart(): void {
    if (!this.lifetime.isHeld) return this.#end();
    this.#state = { name: 'opening', number: this.#number };
    this.mirror.enter('starting');
  }

  outdate(isReset: boolean): void {
    const { mirror, lifetime } = this;
    this.outdatings++;
    if (isReset) mirror.forget();
    if (!lifetime.isHeld) return this.#end();
    this.#state = { name: 'reloading', number: this.#number };
    mirror.isOutdated = true;
    mirror.endPatches();
    // A screen keeps its old state, and does not suspend. One that is yet to come waits for the new state.
    if (isReset || !lifetime.holds.subscribers || !mirror.status.is('ready')) mirror.enter('starting');
    const { send } = this.#host;
    if (send) this.#request(send);
  }

  noteOpened(): void {
    this.#state = { name: 'open', number: this.#number };
    if (this.mirror.status.is('starting')) this.mirror.enter('ready');
  }

  /** The view-model still takes calls, and a later state may arrive. */
  noteStateFailed(error: Error): void {
    if (this.isOpening) this.#showFailure(error);
  }

  /** With `isAwaited`, the worker knows of a call that rejects with this error. */
  fail(error: Error, isAwaited = false): void {
    const hasCalls = this.#state.name === 'opening' && this.lifetime.holds.calls > 0;
    const isHeard = isAwaited || hasCalls || this.mirror.isWatched;
    this.#state = { name: 'failed', number: this.#number, error };
    this.#showFailure(error);
    if (isHeard) return;
    const message = `${this.mirror.label} could not be opened. ${String(error)}`;
    const unheard = new KRelayError('callback-failed', message, { cause: error });
    this.#host.afterwards(() => this.#host.report(unheard));
  }

  /** Only an instance that has not ended has one. */
  get #number(): number {
    return (this.#state as { number: number }).number;
  }

  get #keepMs(): number {
    if (this.#state.name === 'ended') return Infinity;
    return this.mirror.status.is('failed') && !this.#host.state.error ? FAILURE_MS : this.#family.keepMs;
  }

  /** Asks the worker for its view-model. */
  #request(send: Send<HostMessage>): void {
    const { label, latest, seed, isOutdated } = this.mirror;
    const shown = latest ? latest[0] : seed;
    const subject = { feature: this.name, method: 'seed', name: `the seed of ${label}` };
    try {
      const copy = snapshot(subject, [this.#key, isOutdated ? undefined : shown], {});
      const message = { kind: 'open-instance', instance: this.#number, family: this.name } as const;
      send({ ...message, parcel: parcelOf(copy), revision: this.#host.revisions.latest }, transfersOf(copy));
    } catch (error) {
      this.fail(error as Error);
    }
  }

  #showFailure(error: Error): void {
    this.#host.transition(() => {
      this.mirror.fail(error);
      this.lifetime.stopWaiting();
    });
  }

  #followStatus({ status, error }: Phase): void {
    if (error) this.lifetime.stopWaiting();
    this.mirror.enter(status, error);
  }

  #openIfEnded(): void {
    this.#host.startIfIdle();
    if (this.#state.name === 'ended') this.#open();
  }

  #open(): void {
    const { instances, send, state } = this.#host;
    const opening: State = { name: 'opening', number: this.#host.takeInstanceNumber() };
    this.#state = opening;
    instances.set(opening.number, this);
    if (state.error) return this.#followStatus(state);
    if (send) this.#request(send);
    if (this.#state === opening) this.mirror.enter('starting');
  }

  #close(): void {
    if (this.#state.name === 'ended') return;
    this.#host.instances.delete(this.#number);
    this.#host.send?.({ kind: 'end-instance', instance: this.#number });
    this.#state = { name: 'ended' };
    this.mirror.endPatches();
    this.lifetime.review();
  }

  #end(): void {
    this.#close();
    this.mirror.forget();
    this.mirror.initialState = this.#family.initialState;
    this.mirror.enter('idle');
  }
}
