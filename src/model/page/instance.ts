import { parcelOf } from '../../common/arguments/parcel.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import type { KRelayError } from '../../common/errors/error.js';
import type { Report } from '../../common/errors/reporting.js';
import type { Holds } from '../../common/state/inspection.js';
import type { Schedule } from '../../common/state/status.js';
import type { Cancel } from '../../common/timer.js';
import type { Send } from '../../common/wire/channel.js';
import { clock } from '../../page/add-on.js';
import { type Exposed, type HostMessage, type Target, transfersOf } from '../common/protocol.js';
import { Mirror } from './mirror.js';
import type { Backing } from './model.js';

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
  readonly holds: Holds = { subscribers: 0, calls: 0, ready: 0 };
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
  #cancelEnd: Cancel | undefined;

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

  get #isHeld(): boolean {
    return Object.values(this.holds).some((count) => count > 0);
  }

  /** An open instance ignores it. */
  setSeed(seed: unknown): void {
    if (this.#number !== undefined) return;
    this.#seed = seed;
    this.mirror.initialState = seed;
  }

  hold(kind: keyof Holds): () => void {
    let isReleased = false;
    this.holds[kind]++;
    this.#cancelEnd?.();
    this.#host.startIfIdle();
    if (this.#number === undefined) this.#open();
    return () => {
      if (isReleased) return;
      isReleased = true;
      this.holds[kind]--;
      this.#endLater();
    };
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
    this.#endLater();
  }

  followHost(): void {
    const { state, send } = this.#host;
    if (send) this.#request(send);
    else if (state.status === 'starting') this.restart();
    else if (state.status === 'idle' && !this.#isHeld) this.#end();
    else this.mirror.enter(state.status, state.error);
  }

  /** Gets ready for a worker's new session, in which it has to be opened again. */
  restart(): void {
    if (!this.#isHeld) return this.#end();
    this.#failure = undefined;
    this.mirror.enter('starting');
  }

  fail(error: Error): void {
    this.#failure = error;
    this.mirror.enter('failed', error);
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

  #open(): void {
    const { instances, send, state } = this.#host;
    this.#number = this.#host.takeInstanceNumber();
    instances.set(this.#number, this);
    if (state.error) return this.mirror.enter(state.status, state.error);
    if (send) this.#request(send);
    if (!this.#failure) this.mirror.enter('starting');
  }

  #close(): void {
    this.#cancelEnd?.();
    this.#host.instances.delete(this.#number!);
    this.#host.send?.({ kind: 'end-instance', instance: this.#number! });
    this.#number = undefined;
    this.#failure = undefined;
    this.mirror.endPatches();
  }

  #endLater(): void {
    this.#cancelEnd?.();
    const { keepMs } = this.#family;
    if (this.#isHeld || this.#number === undefined || keepMs === Infinity) return;
    this.#cancelEnd = clock.timer(() => this.#end(), keepMs);
  }
}
