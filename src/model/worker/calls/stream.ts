import type { Clock } from '../../../common/clock.js';
import { deferred } from '../../../common/deferred.js';
import { KRelayError } from '../../../common/errors/error.js';
import { guard, type Report } from '../../../common/errors/reporting.js';
import { asError } from '../../common/parcels.js';
import type { IteratorMethod, ReaderAction, StreamOutcome } from '../../common/streams.js';
import type { CallSignals } from './call-signals.js';
import { ReadAhead } from './read-ahead.js';
import { attempt, type Outcome, type StreamSource } from './stream-source.js';

/** How long a `break` or a `throw` waits for an item that nobody has asked for. The source may be waiting for what never comes. */
const UNASKED_MS = 100;

function tooLate(method: IteratorMethod): KRelayError {
  const message = `This stream has been read ahead, so ${method}() has reached the wrong yield. Pass a value to one of its first 1,000 calls of next(), and it is never read ahead.`;
  return new KRelayError('invalid-argument', message);
}

export interface StreamParts {
  /** Returns the step's size. It throws if the value cannot cross. One that `isAhead` may wait for the next. */
  send(kind: StreamOutcome, args: unknown[], isAhead: boolean): number;
  /** Posts the steps that wait. */
  post(): void;
  signals: CallSignals;
  quickStreams: Set<ReadAhead>;
  report: Report;
  clock: Clock;
}

/** The worker's side of one stream. It passes the reader's requests on to the source, and sends back their outcomes. */
export class StreamSender {
  readonly #source: StreamSource;
  readonly #parts: StreamParts;
  readonly #readAhead: ReadAhead;
  readonly #end = deferred();
  /** The id of each interruption, by the value that it gave. */
  readonly #given = new Map<unknown, number>();
  /** When it is `ending`, the reader has had the source's end, and earlier requests are still under way. */
  #state: 'open' | 'ending' | 'ended' = 'open';
  #failure: { error: unknown } | undefined;
  /** How many reads the source has had, and how many of those the reader is known to want. */
  #made = 0;
  #asked = 0;
  /** How many requests are with the source, or on their way back from it. */
  #underWay = 0;
  /** The latest reads, until they have been sent. */
  #reading: Promise<void> | undefined;
  /** The source's end, if a read that nobody has asked for has found it. */
  #unasked: (Outcome & { position: number; wasAborted: boolean }) | undefined;

  constructor(source: StreamSource, parts: StreamParts) {
    this.#source = source;
    this.#parts = parts;
    this.#readAhead = new ReadAhead(parts.quickStreams);
    source.onEnd = (failure) => this.#onSourceEnd(failure);
  }

  /** Settles as the stream ends. */
  get end(): Promise<void> {
    return this.#end.promise;
  }

  receive(action: ReaderAction, args: unknown[]): void {
    if (this.#state !== 'open') return;
    const [id, position = id, ...values] = args as [number, number?, ...unknown[]];
    if (action === 'read') return this.#onRead(position);
    this.#asked = position;
    this.#readAhead.forbid();
    if (action === 'check') void this.#check(id);
    else void this.#interrupt(id, action, values);
  }

  /** Ends the source, as its reader is gone. */
  stop(reason: KRelayError): void {
    if (this.#state === 'open' && !this.#unasked) this.#closeSource(reason);
    this.#failure = { error: reason };
    this.#finish();
  }

  #onRead(position: number): void {
    this.#asked = position + 1;
    if (position === this.#unasked?.position) this.#answer(position, this.#unasked);
    else if (position >= this.#made) this.#reading = this.#read();
  }

  /** Does one read and, for a quick source, goes on for about one batch. */
  async #read(): Promise<void> {
    const { clock } = this.#parts;
    const startedAt = clock.elapsed();
    let bytes = 0;
    let now = startedAt;
    do {
      const position = this.#made++;
      const askedAt = now;
      this.#underWay++;
      const outcome = await attempt(this.#source, 'next', []);
      this.#underWay--;
      bytes += this.#takeRead(position, outcome);
      now = clock.elapsed();
      this.#readAhead.noteItem(now - askedAt);
    } while (this.#isIdle && this.#readAhead.allows(this.#made, bytes, now - startedAt));
    this.#parts.post();
  }

  get #isIdle(): boolean {
    return this.#state === 'open' && !this.#underWay && !this.#unasked;
  }

  /** Returns the size of what it sent. An end that nobody has asked for is kept, as the reader may never ask. */
  #takeRead(position: number, outcome: Outcome): number {
    if (position < this.#asked) return this.#answer(position, outcome);
    let end = outcome;
    try {
      if (this.#state !== 'open') return 0;
      if (outcome.kind === 'yielded') return this.#parts.send('yielded', [position, outcome.value], true);
    } catch (error) {
      end = this.#failWith(error);
    }
    this.#unasked = { ...end, position, wasAborted: !!this.#parts.signals.firstAborted };
    return 0;
  }

  async #interrupt(id: number, method: IteratorMethod, values: unknown[]): Promise<void> {
    if (method !== 'next') this.#given.set(values[0], id);
    const isLate = this.#made > this.#asked;
    const ask = isLate ? this.#askLate(method, values) : attempt(this.#source, method, values);
    this.#underWay++;
    const outcome = await ask;
    this.#underWay--;
    this.#answer(id, outcome, method === 'return' || isLate);
  }

  /** The source is further than the reader. A request that ends the source is harmless there, and no other is. */
  async #askLate(method: IteratorMethod, values: unknown[]): Promise<Outcome> {
    if (method === 'next') return this.#failWith(tooLate(method));
    const asIfEnded: Outcome = { kind: method === 'throw' ? 'threw' : 'done', value: values[0] };
    if (this.#unasked) return asIfEnded;
    const ask = attempt(this.#source, method, values);
    if (await this.#endsSoon(Promise.race([ask, this.#reading]))) {
      const outcome = await ask;
      return outcome.kind === 'yielded' ? this.#failWith(tooLate(method)) : outcome;
    }
    guard(this.#parts.report, 'Ending a stream', async () => {
      const { kind, value } = await ask;
      if (kind === 'threw' && value !== values[0]) throw value;
    });
    return asIfEnded;
  }

  /** Finds out whether the source would have made the items that were read ahead, now that a signal has aborted. */
  async #check(id: number): Promise<void> {
    const isAhead = this.#made > this.#asked;
    if (isAhead) await this.#reading;
    if (isAhead && this.#isIdle) await (this.#reading = this.#read());
    const end = this.#unasked;
    // Of a source that had ended before the abort, nobody can know. Its reader wants no more.
    if (end && !end.wasAborted)
      this.#answer(id, { kind: 'threw', value: this.#parts.signals.firstAborted?.reason });
    else this.#answer(id, end ?? { kind: 'yielded', value: undefined });
  }

  /** Returns the size of what it sent. With `isLast`, an end waits for no earlier request. */
  #answer(id: number, outcome: Outcome, isLast = false): number {
    if (this.#state === 'ended') return 0;
    const { kind, value } = outcome;
    const origin = kind === 'yielded' ? undefined : this.#originOf(value);
    const args = origin === undefined ? [id, kind === 'threw' ? asError(value) : value] : [id, null, origin];
    let bytes: number;
    try {
      bytes = this.#parts.send(kind, args, false);
    } catch (error) {
      return this.#answer(id, this.#failWith(error), isLast);
    }
    if (kind !== 'yielded') this.#noteEnd(kind === 'threw' ? { error: value } : undefined);
    if (this.#state === 'ending' && (!this.#underWay || (isLast && kind !== 'yielded'))) this.#finish();
    return bytes;
  }

  /** A reader that has items to take, or a read under way, finds the end by reading. */
  #onSourceEnd(failure: { error: unknown } | undefined): void {
    if (this.#state !== 'open' || this.#made > this.#asked) return;
    this.#noteEnd(failure);
    if (!this.#underWay) this.#finish();
  }

  #noteEnd(failure: { error: unknown } | undefined): void {
    if (this.#state !== 'open') return;
    this.#state = 'ending';
    this.#failure = failure;
  }

  #finish(): void {
    this.#state = 'ended';
    this.#readAhead.forbid();
    if (this.#failure) this.#end.reject(this.#failure.error);
    else this.#end.resolve();
  }

  #failWith(error: unknown): Outcome {
    this.#closeSource(error);
    return { kind: 'threw', value: error };
  }

  #closeSource(reason: unknown): void {
    const isReadable = this.#source.kind === 'readable' || this.#source.kind === 'bytes';
    guard(this.#parts.report, 'Ending a stream', () =>
      this.#source.request('return', isReadable ? [reason] : []),
    );
  }

  #originOf(value: unknown): number | undefined {
    if (value === undefined) return undefined;
    return this.#given.get(value) ?? this.#parts.signals.indexOfReason(value);
  }

  #endsSoon(work: Promise<unknown>): Promise<boolean> {
    return new Promise((resolve) => {
      const cancel = this.#parts.clock.timer(() => resolve(false), UNASKED_MS);
      void work.then(cancel).then(() => resolve(true));
    });
  }
}
