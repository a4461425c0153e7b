import type { Callback, Snapshot } from '../../../common/arguments/parcel.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import { MAX_WAITING, tooMany } from '../../../common/bounds.js';
import type { Clock } from '../../../common/clock.js';
import { type Deferred, deferred } from '../../../common/deferred.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import { cannotBeRead, unpackError, unpackThrown } from '../../common/parcels.js';
import type { PageAction, WorkerAction } from '../../common/steps.js';
import { Answer } from './answer.js';
import type { Backpressure } from './backpressure.js';
import { CallLoad } from './call-load.js';
import type { CallSignals } from './page-signals.js';
import type { StreamSource } from './stream-source.js';
import { StreamSender } from './stream.js';

/** What an exchange needs of its session. */
export interface ExchangeParts {
  /** Returns whether the step can cross. */
  send(action: WorkerAction, copy: Snapshot): boolean;
  backpressure: Backpressure;
  report: Report;
  clock: Clock;
  /** The call has settled, and awaits no answer. */
  onDone(): void;
}

/** The worker's side of one call's functions and stream. */
export class Exchange {
  readonly #load = new CallLoad(() => this.#send('mark', []));
  readonly #subject: Subject;
  readonly #signals: CallSignals;
  /** Why the page answers no more. Functions then do nothing, so that work which only reports can finish. */
  #gone: KRelayError | undefined;
  readonly #parts: ExchangeParts;
  /** The uses that are awaited, by number. */
  readonly #questions = new Map<number, Deferred<unknown>>();
  #stream: StreamSender | undefined;
  #uses = 0;
  #hasSettled = false;

  constructor(subject: Subject, signals: CallSignals, parts: ExchangeParts) {
    this.#subject = subject;
    this.#signals = signals;
    this.#parts = parts;
  }

  /** The stand-in for the page's function with that index. */
  functionAt(index: number): Callback {
    const subject = { ...this.#subject, method: `${this.#subject.method}'s callback` };
    return (...args) => {
      if (this.#hasSettled) return this.#refuseUse();
      if (!this.#gone) {
        const { bytes } = this.#send(index, args, subject);
        this.#parts.backpressure.noteUse(this.#load, this.#signals, bytes);
      }
      const use = this.#uses++;
      return new Answer(() => this.#ask(use));
    };
  }

  /** Settles as the stream ends. */
  sendStream(source: StreamSource): Promise<void> {
    const { feature, method } = this.#subject;
    const subject = { feature, method, name: `an item of ${feature}.${method}()` };
    const stream = new StreamSender(source, {
      send: (kind, args) => this.#send(kind, args, subject),
      signals: this.#signals,
      report: this.#parts.report,
    });
    this.#stream = stream;
    this.#send('stream', [source.kind], subject);
    if (this.#gone) stream.stop(this.#gone);
    return stream.end;
  }

  receive(action: PageAction | 'unreadable', args: unknown[]): void {
    if (action === 'unreadable') return this.stop(args[0] as KRelayError);
    if (action === 'abandon') return this.stop(unpackError({ args }) as KRelayError);
    if (action === 'reached') return this.#load.noteReached(args[0] as number);
    if (action !== 'answer' && action !== 'error' && action !== 'failed')
      return void this.#stream?.receive(action, args);
    const [use, value] = args;
    const question = this.#questions.get(use as number);
    if (action === 'failed') return void (question || this.#send('ignored', [use]));
    this.#questions.delete(use as number);
    if (action === 'answer') question?.resolve(value);
    else question?.reject(unpackThrown({ args: [value] }));
    this.#checkDone();
  }

  settle(): void {
    this.#hasSettled = true;
    this.#parts.backpressure.noteEnd(this.#load);
    this.#stream = undefined;
    this.#checkDone();
  }

  stop(reason: KRelayError): void {
    this.#gone = reason;
    this.#parts.backpressure.noteEnd(this.#load);
    for (const question of this.#questions.values()) question.reject(reason);
    this.#questions.clear();
    this.#stream?.stop(reason);
    this.#checkDone();
  }

  /** Throws if `args` cannot cross. */
  #send(action: WorkerAction, args: unknown[], subject = this.#subject): Snapshot {
    const copy = snapshot(subject, args, {});
    if (!this.#parts.send(action, copy)) throw cannotBeRead(this.#subject);
    return copy;
  }

  async #ask(use: number): Promise<unknown> {
    if (this.#gone) throw this.#gone;
    if (this.#hasSettled) throw this.#tooLate();
    if (this.#questions.size >= MAX_WAITING) throw tooMany('questions', 'Await some first.', this.#subject);
    const question = deferred<unknown>();
    this.#questions.set(use, question);
    this.#send('ask', [use]);
    return question.promise;
  }

  /**
   * A late use does not throw. The function may be in a list of listeners, and would harm the code that calls those
   * listeners.
   */
  #refuseUse(): Answer {
    const error = this.#tooLate();
    const answer = new Answer(() => Promise.reject(error));
    this.#parts.clock.timer(() => answer.isHeard || this.#parts.report(error), 0);
    return answer;
  }

  #tooLate(): KRelayError {
    const { feature, method } = this.#subject;
    const message = `${feature}.${method}() has settled, so its functions have been let go. For later news, return a stream.`;
    return new KRelayError('closed', message, { feature, method });
  }

  #checkDone(): void {
    if (this.#hasSettled && !this.#questions.size) this.#parts.onDone();
  }
}
