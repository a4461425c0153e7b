import { KRelayError } from '../../common/errors/error.js';
import type { Bindable } from '../../common/state/bindable.js';
import type { Readable } from '../../common/state/readable.js';
import type { StatusState } from '../../common/state/status.js';
import { areEqual, MAX_DEPTH } from '../plain-data.js';
import type { Action, Gap, Handover, Version } from '../protocol.js';
import { demandCrossing, separateGaps } from './gaps.js';

/** A model whose view-model comes from `serveSlice`. */
export interface SliceModel<State = unknown> extends Readable<State> {
  readonly call: {
    handOver(handover: Handover): Promise<Version>;
    dispatch(action: Action, gaps?: Gap[]): Promise<number>;
  };
  getInitialState(): State;
  retry(): void;
}

/** One handover to one worker. Until it is `done`, that worker's states may be from before it. */
interface Attempt {
  status: 'pending' | 'done' | 'failed';
  error?: unknown;
  /** It never rejects. */
  settled?: Promise<void>;
}

/** Where the slice has come from. That decides what the next worker is told. */
type Origin = { kind: 'initial' } | { kind: 'given'; state: unknown } | { kind: 'worker' };

const READY: StatusState = { status: 'ready' };

const ignore = (): void => {};

function explain(error: unknown): unknown {
  if ((error as KRelayError).code !== 'missing-method') return error;
  const { feature } = error as KRelayError;
  const message = `The model ${feature} is no Redux slice. In the worker, write ${feature}: serveSlice(store, reducer), from 'krelay/redux'.`;
  return new KRelayError('invalid-argument', message, { cause: error });
}

/** Keeps one store's slice in step with any number of workers, one after the other. It knows nothing of Redux. */
export class SliceClient {
  /** Resolves when the last call so far has settled. */
  idle: Promise<void> = Promise.resolve();
  readonly #model: SliceModel;
  readonly #bindable: Bindable;
  readonly #onHandedOver: () => void;
  /** What the page should show. */
  #slice: unknown;
  #origin: Origin = { kind: 'initial' };
  /** There is none while the worker is yet to be told. */
  #attempt: Attempt | undefined;
  #version: Version | undefined;
  /** The model's state, status and owner, as they were at the last look. */
  #seen: { state?: unknown; status: StatusState<unknown>; owner: object };

  constructor(model: SliceModel, bindable: Bindable, onHandedOver: () => void) {
    this.#model = model;
    this.#bindable = bindable;
    this.#onHandedOver = onHandedOver;
    this.#slice = model.getInitialState();
    this.#seen = { status: bindable.status.getState(), owner: bindable.owner() };
  }

  /** What the page should show now. */
  get slice(): unknown {
    this.#catchUp();
    return this.#slice;
  }

  /** Whether nothing has started a worker, as on a server. */
  get isIdle(): boolean {
    return this.#bindable.status.getState().status === 'idle';
  }

  /** The store was given `state`, and shows `slice` for it. The worker hears of it at the next `connect` or `dispatch`. */
  give(state: unknown, slice: unknown): void {
    this.#catchUp();
    this.#slice = slice;
    this.#origin = { kind: 'given', state };
    this.#attempt = undefined;
  }

  /** Hands the slice over to a worker that runs, unless that has been done. */
  connect(): void {
    this.#catchUp();
    const { status } = this.#seen.status;
    if (status === 'starting' || status === 'ready') this.#attempt ??= this.#handOver();
  }

  /** Resolves when `slice` has the action's result. */
  dispatch(action: Action): Promise<void> {
    if (this.isIdle) this.#model.retry();
    this.#catchUp();
    const { owner } = this.#seen;
    this.#attempt ??= this.#handOver();
    const outcome = this.#send(action, this.#attempt).catch((error: unknown) => {
      // If the model has been reset meanwhile, the action's result would be gone in any case.
      if (this.#bindable.owner() === owner) throw explain(error);
    });
    this.idle = outcome.then(ignore, ignore);
    // A promise of the caller's own, so that a rejection which the caller ignores counts as unhandled.
    return outcome.then();
  }

  async #send(action: Action, attempt: Attempt): Promise<void> {
    if (attempt.status === 'failed') throw attempt.error;
    const earlierFailure = this.#bindable.stateFailure();
    const revision = await this.#model.call.dispatch(...separateGaps(action));
    await attempt.settled;
    // The worker has had the action, but the page has taken no state of that worker.
    if (attempt.error) throw attempt.error;
    if (attempt === this.#attempt) this.#version = { worker: this.#version!.worker, revision };
    this.#onHandedOver();
    const failure = this.#bindable.stateFailure();
    if (failure && failure !== earlierFailure) throw failure;
  }

  #catchUp(): void {
    // A worker whose state cannot be sent is still the same worker.
    const status = this.#bindable.stateFailure() ? READY : this.#bindable.status.getState();
    const owner = this.#bindable.owner();
    if (owner !== this.#seen.owner) this.#forget();
    // Before the status, as the state may be the last of a worker that has ended.
    if (this.#origin.kind === 'initial' || this.#attempt?.status === 'done') this.#takeState();
    if (status !== this.#seen.status && status.status !== 'ready') this.#leaveWorker(status.error);
    this.#seen.status = status;
    this.#seen.owner = owner;
  }

  #forget(): void {
    this.#slice = this.#model.getInitialState();
    this.#origin = { kind: 'initial' };
    this.#attempt = undefined;
    this.#version = undefined;
  }

  #takeState(): void {
    const state = this.#model.getState();
    if (state === this.#seen.state) return;
    this.#seen.state = state;
    // A subscriber would take a copy of the initial state for a change, and might save it over data that is still loading.
    const isInitial = this.#slice === this.#model.getInitialState();
    if (!isInitial || !areEqual(state, this.#slice, MAX_DEPTH)) this.#slice = state;
    if (this.#bindable.hasState()) this.#origin = { kind: 'worker' };
  }

  #leaveWorker(error: unknown): void {
    const attempt = this.#attempt;
    this.#attempt = undefined;
    if (attempt?.status !== 'pending') return;
    attempt.status = 'failed';
    attempt.error = error ?? new KRelayError('closed', 'The worker of this slice has been started again.');
  }

  #nextHandover(): Handover {
    const origin = this.#origin;
    if (origin.kind === 'initial') return { kind: 'join' };
    if (origin.kind === 'given') return { kind: 'give', state: origin.state };
    return { kind: 'resume', state: this.#slice, version: this.#version };
  }

  #handOver(): Attempt {
    const handover = this.#nextHandover();
    const attempt: Attempt = { status: 'pending' };
    try {
      if (handover.kind === 'give')
        demandCrossing(handover.state, "the state that the page's store was given");
    } catch (error) {
      this.#bindable.report(error as KRelayError);
      return { status: 'failed', error };
    }
    attempt.settled = this.#model.call.handOver(handover).then(
      (version) => this.#onAnswer(attempt, version),
      (error: unknown) => this.#onFailure(attempt, explain(error) as KRelayError),
    );
    this.idle = attempt.settled;
    return attempt;
  }

  #onAnswer(attempt: Attempt, version: Version): void {
    this.#catchUp();
    if (attempt !== this.#attempt) return;
    attempt.status = 'done';
    this.#version = version;
    this.#seen.state = undefined;
    this.#onHandedOver();
  }

  #onFailure(attempt: Attempt, error: KRelayError): void {
    this.#catchUp();
    if (attempt !== this.#attempt) return;
    attempt.status = 'failed';
    attempt.error = error;
    if (error.code === 'disconnected') return this.#onPageLeft();
    // A host tells of its own end.
    if (error !== this.#seen.status.error) this.#bindable.report(error);
  }

  /** If the page returns, it tries again. A worker that was ready has had the state, and other tabs may build on it. */
  #onPageLeft(): void {
    this.#attempt = undefined;
    if (this.#origin.kind === 'given' && this.#seen.status.status === 'ready')
      this.#origin = { kind: 'worker' };
  }
}
