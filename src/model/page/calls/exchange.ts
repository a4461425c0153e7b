import type { Callback, Snapshot } from '../../../common/arguments/parcel.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import { isFunction, isObject } from '../../../common/checks/shapes.js';
import type { Clock } from '../../../common/clock.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import { asError, cannotBeRead } from '../../common/parcels.js';
import type { PageAction, Step, WorkerAction } from '../../common/steps.js';
import type { Call } from './call.js';
import { Stream } from './stream.js';

/** Sends a step of one call. Returns whether it can cross. */
export type Tell = (action: PageAction, copy?: Snapshot) => boolean;

/** The page's side of one call's functions and stream. */
export class Exchange {
  readonly #call: Call;
  readonly #tell: Tell;
  readonly #report: Report;
  readonly #clock: Clock;
  /** What the functions have returned, by use, until the worker asks for it. It may be large, so it is not copied before. */
  readonly #results: unknown[] = [];
  /** The errors that the worker may still ask for, by use. */
  readonly #failures = new Map<number, unknown>();
  #uses = 0;
  #stream: Stream | undefined;

  constructor(call: Call, tell: Tell, report: Report, clock: Clock) {
    this.#call = call;
    this.#tell = tell;
    this.#report = report;
    this.#clock = clock;
    // In a microtask, as the host may be in the middle of a transition.
    call.onFinish.push(
      () => void Promise.resolve().then(() => this.#failures.forEach((_, use) => this.#reportIgnored(use))),
    );
  }

  receive([, action, args, resources]: Step<WorkerAction>): void {
    if (typeof action === 'number') return this.#use(this.#call.references[action] as Callback, args);
    if (action === 'ask') return void this.#answer(args[0] as number);
    if (action === 'ignored') return this.#reportIgnored(args[0] as number);
    if (action === 'item') return this.#stream!.add(args[0], resources);
    this.#stream ??= this.#openStream(!!args[0]);
    this.#stream.noteWaiting();
  }

  #openStream(isReadableStream: boolean): Stream {
    const resolve = this.#call.splitOutcome();
    const stream = new Stream(this.#call.outcome, this.#tell, this.#clock);
    resolve(stream.open(isReadableStream));
    return stream;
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
    if (result !== undefined) this.#results[use] = result;
    if (result instanceof Promise) result.catch((cause: unknown) => this.#onFailure(use, cause));
  }

  async #answer(use: number): Promise<void> {
    const result = this.#results[use];
    Reflect.deleteProperty(this.#results, use);
    this.#failures.delete(use);
    try {
      this.#send('answer', use, await result);
    } catch (error) {
      this.#send('error', use, asError(error));
    }
  }

  #onFailure(use: number, cause: unknown): void {
    if (!(use in this.#results)) return;
    this.#failures.set(use, cause);
    if (this.#call.state.name === 'finished') this.#reportIgnored(use);
    else this.#send('failed', use, null);
  }

  #reportIgnored(use: number): void {
    const cause = this.#failures.get(use);
    if (!this.#failures.delete(use)) return;
    const { feature, method } = this.#call.subject;
    const message = `A function that was passed to ${feature}.${method}() failed. See the cause.`;
    this.#report(new KRelayError('callback-failed', message, { feature, method, cause }));
  }

  #send(action: PageAction, use: number, value: unknown): void {
    const { feature, method } = this.#call.subject;
    const copy = snapshot({ feature, method, name: `an answer to ${feature}.${method}()` }, [use, value], {});
    if (!this.#tell(action, copy)) throw cannotBeRead({ feature, method });
  }
}
