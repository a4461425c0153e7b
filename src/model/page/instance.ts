import { parcelOf } from '../../common/arguments/parcel.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import { KRelayError } from '../../common/errors/error.js';
import type { Report } from '../../common/errors/reporting.js';
import type { Schedule } from '../../common/state/status.js';
import type { Send } from '../../common/wire/channel.js';
import { type Exposed, type HostMessage, type Target, transfersOf } from '../common/protocol.js';
import { Lifetime } from './lifetime.js';
import { Mirror } from './mirror.js';
import type { Backing } from './model.js';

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
export interface MirroredHost {
  readonly name: string;
  readonly state: Phase;
  readonly report: Report;
  readonly afterwards: Schedule;
  /** The open instances, by number. */
  readonly instances: Map<Target, Instance>;
  /** Set while a worker takes calls. */
  readonly send: Send<HostMessage> | undefined;
  takeInstanceNumber(): number;
  startIfIdle(): void;
  start(): void;
}

/** The page's side of one key of a family. It opens and ends any number of times, each time under a new number. */
export class Instance implements Backing {
  readonly mirror: Mirror;
  readonly name: string;
  readonly lifetime = new Lifetime(
    () => this.#keepMs,
    () => this.#end(),
  );
  /** Its public face, which has to stay the same for as long as the instance is open. */
  model: object | undefined;
  readonly #host: MirroredHost;
  readonly #family: FamilySettings;
  readonly #key: unknown;
  /** Nothing, unless it is open. */
  #number: number | undefined;
  #seed: unknown;
  /** Why it could not be opened. */
  #failure: Error | undefined;

  constructor(host: MirroredHost, family: FamilySettings, key: unknown, keyText: string) {
    this.name = family.name;
    this.mirror = new Mirror(`${family.name}(${keyText})`, host.report, host.afterwards);
    this.mirror.initialState = family.initialState;
    this.#host = host;
    this.#family = family;
    this.#key = key;
  }

  get isOpening(): boolean {
    return this.mirror.status.is('starting');
  }

  get #keepMs(): number {
    if (this.#number === undefined) return Infinity;
    return this.mirror.status.is('failed') && !this.#host.state.error ? FAILURE_MS : this.#family.keepMs;
  }

  /** An open instance ignores it. */
  setSeed(seed: unknown): void {
    if (this.#number !== undefined) return;
    this.#seed = seed;
    this.mirror.initialState = seed;
  }

  hold(kind: 'subscribers' | 'calls'): () => void {
    // Such a call rejects at once, and a page that polls must not keep the failure for ever.
    if (kind === 'calls' && this.#failure) return () => {};
    const release = this.lifetime.hold(kind);
    this.#openIfEnded();
    return release;
  }

  ready(): Promise<void> {
    const ready = this.mirror.ready();
    if (!this.mirror.status.state.error) this.lifetime.holdUntilScreen(ready);
    this.#openIfEnded();
    return ready;
  }

  target(): Target {
    if (this.#failure) throw this.#failure;
    return this.#number!;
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
    else this.enter(state.status, state.error);
  }

  /** Gets ready for a worker's new session, in which it has to be opened again. */
  restart(): void {
    if (!this.lifetime.isHeld) return this.#end();
    this.#failure = undefined;
    this.mirror.enter('starting');
  }

  fail(error: Error): void {
    const isHeard = this.mirror.isWatched || this.lifetime.holds.calls > 0;
    this.#failure = error;
    this.enter('failed', error);
    if (isHeard) return;
    const message = `${this.mirror.label} could not be opened. ${String(error)}`;
    this.#host.afterwards(() =>
      this.#host.report(new KRelayError('callback-failed', message, { cause: error })),
    );
  }

  /** Nothing waits for an instance that has failed, or whose host has ended. */
  enter(status: Phase['status'], error?: Error): void {
    this.mirror.enter(status, error);
    if (this.mirror.status.state.error) this.lifetime.stopWaiting();
  }

  /** Asks the worker for its view-model. */
  #request(send: Send<HostMessage>): void {
    const seed = this.mirror.latest ? this.mirror.state : this.#seed;
    const subject = { feature: this.name, method: 'seed', name: `the seed of ${this.mirror.label}` };
    try {
      const copy = snapshot(subject, [this.#key, seed], {});
      const message = { kind: 'open-instance', instance: this.#number!, family: this.name } as const;
      send({ ...message, parcel: parcelOf(copy) }, transfersOf(copy));
    } catch (error) {
      this.fail(error as Error);
    }
  }

  #end(): void {
    this.#close();
    this.#seed = undefined;
    this.mirror.latest = undefined;
    this.mirror.initialState = this.#family.initialState;
    this.mirror.enter('idle');
  }

  #openIfEnded(): void {
    this.#host.startIfIdle();
    if (this.#number === undefined) this.#open();
  }

  #open(): void {
    const { instances, send, state } = this.#host;
    this.#number = this.#host.takeInstanceNumber();
    instances.set(this.#number, this);
    if (state.error) return this.enter(state.status, state.error);
    if (send) this.#request(send);
    if (!this.#failure) this.mirror.enter('starting');
  }

  #close(): void {
    this.#host.instances.delete(this.#number!);
    this.#host.send?.({ kind: 'end-instance', instance: this.#number! });
    this.#number = undefined;
    this.#failure = undefined;
    this.mirror.endPatches();
    this.lifetime.review();
  }
}
