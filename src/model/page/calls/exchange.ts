import type { Callback, Snapshot, SnapshotPolicy } from '../../../common/arguments/parcel.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import { MAX_WAITING, tooMany } from '../../../common/bounds.js';
import { isFunction, isObject } from '../../../common/checks/shapes.js';
import type { Clock } from '../../../common/clock.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import { asThrown, cannotBeRead, copyReason } from '../../common/parcels.js';
import type { PageAction, Step, WorkerAction } from '../../common/steps.js';
import type { IteratorMethod, StreamKind } from '../../common/streams.js';
import type { Call } from './call.js';
import { faceOf } from './stream-face.js';
import { Stream } from './stream.js';

export interface ExchangeParts {
  /** Sends a step of the call. Returns whether the step can cross. */
  tell(action: PageAction, copy: Snapshot): boolean;
  /** Sends the call that a field holds back, which came before. */
  beforeRequest(): void;
  /** For answers, and for the values of `next`. */
  policy: SnapshotPolicy;
  report: Report;
  clock: Clock;
}

/** The page's side of one call's functions and stream. */
export class Exchange {
  readonly #call: Call;
  readonly #parts: ExchangeParts;
  /**
   * The result of each use of a function, until the worker asks for that result. A result may be large, so it is
   * copied only then.
   */
  readonly #results = new Map<number, unknown>();
  /** The results of the uses before this one have been let go, as there were too many. */
  #firstKept = 0;
  /** The errors that the worker may still ask for, by use. */
  readonly #failures = new Map<number, unknown>();
  #uses = 0;
  /** The time that the functions have taken since the last mark. */
  #costMs = 0;
  #stream: Stream | undefined;

  constructor(call: Call, parts: ExchangeParts) {
    this.#call = call;
    this.#parts = parts;
    // In a microtask, as the host may be in the middle of a transition.
    call.onFinish.push(
      () => void Promise.resolve().then(() => this.#failures.forEach((_, use) => this.#reportIgnored(use))),
    );
  }

  receive([, action, args]: Step<WorkerAction>): void {
    if (action === 'stream') return this.#openStream(args[0] as StreamKind);
    if (typeof action === 'number') return this.#timeUse(this.#call.references[action] as Callback, args);
    if (action === 'mark') return this.#answerMark();
    if (action === 'ask') return void this.#answer(args[0] as number);
    if (action === 'ignored') return this.#reportIgnored(args[0] as number);
    this.#stream!.receive(action, args);
  }

  #openStream(kind: StreamKind): void {
    const call = this.#call;
    const resolve = call.splitOutcome();
    const stream = new Stream(
      {
        send: (method, id, value) => this.#sendRequest(method, id, value),
        reasonOf: (index) => call.reasonOf(index),
      },
      call.outcome,
    );
    this.#stream = stream;
    resolve(faceOf(stream, kind));
  }

  #sendRequest(action: IteratorMethod, id: number, value: unknown): void {
    const { feature, method } = this.#call.subject;
    const subject = { feature, method, name: `what next() gives to ${feature}.${method}()` };
    const args = value === undefined ? [id] : [id, value];
    const isReason = action !== 'next' && value !== undefined;
    const copy = isReason ? copyReason(value, [id]) : snapshot(subject, args, this.#parts.policy);
    this.#parts.beforeRequest();
    this.#tell(action, copy);
  }

  /** Only a call with a signal can have a checkpoint that asks for the time. */
  #timeUse(callback: Callback, args: unknown[]): void {
    if (!this.#call.signals.length) return this.#use(callback, args);
    const { clock } = this.#parts;
    const startedAt = clock.elapsed();
    this.#use(callback, args);
    this.#costMs += clock.elapsed() - startedAt;
  }

  #answerMark(): void {
    this.#parts.tell('reached', snapshot(this.#call.subject, [this.#costMs], {}));
    this.#costMs = 0;
  }

  #use(callback: Callback, args: unknown[]): void {
    const use = this.#uses++;
    let result: unknown;
    try {
      result = callback(...args);
      if (isObject(result) && isFunction(result.then)) result = Promise.resolve(result);
    } catch (error) {
      result = Promise.reject(error);
    }
    if (result !== undefined) this.#results.set(use, result);
    while (this.#results.size > MAX_WAITING) this.#results.delete(this.#firstKept++);
    if (result instanceof Promise) result.catch((cause: unknown) => this.#onFailure(use, cause));
  }

  async #answer(use: number): Promise<void> {
    const result = this.#results.get(use);
    this.#results.delete(use);
    this.#failures.delete(use);
    try {
      if (use < this.#firstKept) throw tooMany('answers', 'Await each sooner.', this.#call.subject);
      this.#send('answer', use, await result);
    } catch (error) {
      this.#tell('error', copyReason(asThrown(error), [use]));
    }
  }

  #onFailure(use: number, cause: unknown): void {
    if (!this.#results.has(use) && use >= this.#firstKept) return;
    this.#failures.set(use, cause);
    if (this.#call.state.name === 'finished') this.#reportIgnored(use);
    else this.#send('failed', use, null);
  }

  #reportIgnored(use: number): void {
    const cause = this.#failures.get(use);
    if (!this.#failures.delete(use)) return;
    const { feature, method } = this.#call.subject;
    const message = `A function that was passed to ${feature}.${method}() failed. See the cause.`;
    this.#parts.report(new KRelayError('callback-failed', message, { feature, method, cause }));
  }

  #send(action: PageAction, use: number, value: unknown): void {
    const { feature, method } = this.#call.subject;
    const subject = { feature, method, name: `an answer to ${feature}.${method}()` };
    this.#tell(action, snapshot(subject, [use, value], this.#parts.policy));
  }

  #tell(action: PageAction, copy: Snapshot): void {
    if (!this.#parts.tell(action, copy)) throw cannotBeRead(this.#call.subject);
  }
}
