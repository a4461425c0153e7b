import { deferred } from '../../../common/deferred.js';
import type { KRelayError } from '../../../common/errors/error.js';
import { guard, type Report } from '../../../common/errors/reporting.js';
import { asThrown } from '../../common/parcels.js';
import type { IteratorMethod, StreamOutcome } from '../../common/streams.js';
import { type CallSignals, indexOfReason } from './page-signals.js';
import { attempt, type SourceOutcome, type StreamSource } from './stream-source.js';

export interface StreamParts {
  /** Throws if the value cannot cross. */
  send(kind: StreamOutcome, args: unknown[]): void;
  signals: CallSignals;
  report: Report;
}

/** The worker's side of one stream. It passes the reader's requests on to the source, and sends back their outcomes. */
export class StreamSender {
  readonly #source: StreamSource;
  readonly #parts: StreamParts;
  readonly #end = deferred();
  /** The id of each `return` and `throw`, by the value that it gave. */
  readonly #given = new Map<unknown, number>();
  /** When the stream is `ending`, the reader has had the source's end, and earlier requests are still under way. */
  #state: 'open' | 'ending' | 'ended' = 'open';
  #failure: { error: unknown } | undefined;
  /** How many requests the source has yet to answer. */
  #underWay = 0;

  constructor(source: StreamSource, parts: StreamParts) {
    this.#source = source;
    this.#parts = parts;
    source.onEnd = (failure) => this.#onSourceEnd(failure);
  }

  /** Settles as the stream ends. */
  get end(): Promise<void> {
    return this.#end.promise;
  }

  async receive(method: IteratorMethod, args: unknown[]): Promise<void> {
    if (this.#state !== 'open') return;
    const [id, ...values] = args as [number, ...unknown[]];
    if (method !== 'next') this.#given.set(values[0], id);
    this.#underWay++;
    const outcome = await attempt(this.#source, method, values);
    this.#underWay--;
    this.#answer(id, outcome, method);
  }

  /** Ends the source, as its reader is gone. */
  stop(reason: KRelayError): void {
    if (this.#state === 'open') this.#closeSource(reason);
    this.#failure = { error: reason };
    this.#finish();
  }

  #answer(id: number, { kind, value }: SourceOutcome, method: IteratorMethod): void {
    if (this.#state === 'ended') return;
    const origin = kind === 'yielded' ? undefined : this.#originOf(value);
    const args = origin === undefined ? [id, kind === 'threw' ? asThrown(value) : value] : [id, null, origin];
    try {
      this.#parts.send(kind, args);
    } catch (error) {
      this.#closeSource(error);
      return this.#answer(id, { kind: 'threw', value: error }, method);
    }
    if (kind !== 'yielded') this.#noteEnd(kind === 'threw' ? { error: value } : undefined);
    // A source that has returned may never answer an earlier read.
    const hasReturned = method === 'return' && kind !== 'yielded';
    if (this.#state === 'ending' && (!this.#underWay || hasReturned)) this.#finish();
  }

  #onSourceEnd(failure: { error: unknown } | undefined): void {
    if (this.#state !== 'open') return;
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
    if (this.#failure) this.#end.reject(this.#failure.error);
    else this.#end.resolve();
  }

  #closeSource(reason: unknown): void {
    const isReadable = this.#source.kind === 'readable' || this.#source.kind === 'bytes';
    guard(this.#parts.report, 'Ending a stream', () =>
      this.#source.request('return', isReadable ? [reason] : []),
    );
  }

  #originOf(value: unknown): number | undefined {
    if (value === undefined) return undefined;
    const id = this.#given.get(value);
    return id === undefined ? indexOfReason(this.#parts.signals, value) : -id;
  }
}
