import { MAX_WAITING, tooMany } from '../../../common/bounds.js';
import { type Deferred, deferred } from '../../../common/deferred.js';
import { unpackThrown } from '../../common/parcels.js';
import type { IteratorMethod, StreamOutcome } from '../../common/streams.js';

export type Result = IteratorResult<unknown, unknown>;

/** One call of a method of the reader's iterator. */
interface ReaderRequest {
  readonly method: IteratorMethod;
  readonly value: unknown;
  readonly result: Deferred<Result>;
  /** A request that waits keeps the iterator from being collected. */
  readonly iterator: object | undefined;
}

/** What a stream needs of its call, while the call lasts. */
export interface StreamCall {
  /** Throws if the value cannot cross. */
  send(method: IteratorMethod, id: number, value: unknown): void;
  reasonOf(signalIndex: number): unknown;
}

/** The page's side of one stream. It sends each request of the reader, and settles the request with the worker's answer. */
export class Stream {
  /** Hears that the call has ended. All requests from then on are answered at once. */
  onEnd: (() => void) | undefined;
  /** The requests that have no answer yet, by id, in order. */
  readonly #open = new Map<number, ReaderRequest>();
  /** The values of `return` and `throw`, by id. */
  readonly #given = new Map<number, unknown>();
  /** The stream's call, until that call has ended. */
  #call: StreamCall | undefined;
  /** Why the call has failed, until a read has had that error. */
  #failure: { error: unknown } | undefined;
  #lastId = 0;
  /** Whether a request has had the source's own end. Later requests then wait for the end of the call. */
  #hasHadEnd = false;

  constructor(call: StreamCall, callOutcome: Promise<unknown>) {
    this.#call = call;
    callOutcome.then(
      () => this.#finish(),
      (error: unknown) => this.#finish({ error }),
    );
  }

  request(method: IteratorMethod, value: unknown, iterator?: object): Promise<Result> {
    if (method === 'next' && this.#open.size >= MAX_WAITING)
      throw tooMany('reads of a stream', 'Await some first.');
    const request = { method, value, iterator, result: deferred<Result>() };
    if (this.#call) this.#send(request, this.#call);
    else this.#answerAtEnd(request);
    return request.result.promise;
  }

  receive(outcome: StreamOutcome, args: unknown[]): void {
    const [id, copy, origin] = args as [number, unknown, number?];
    const { result } = this.#open.get(id)!;
    this.#open.delete(id);
    if (outcome !== 'yielded') this.#hasHadEnd = true;
    if (outcome === 'threw') {
      result.reject(origin === undefined ? unpackThrown({ args: [copy] }) : this.#valueOf(origin));
    } else {
      const value = origin === undefined ? copy : this.#valueOf(origin);
      result.resolve({ done: outcome === 'done', value } as Result);
    }
  }

  #send(request: ReaderRequest, call: StreamCall): void {
    const id = ++this.#lastId;
    try {
      if (!this.#hasHadEnd) call.send(request.method, id, request.value);
    } catch (error) {
      return request.result.reject(error);
    }
    this.#open.set(id, request);
    if (request.method !== 'next') this.#given.set(id, request.value);
  }

  #valueOf(origin: number): unknown {
    return origin < 0 ? this.#given.get(-origin) : this.#call?.reasonOf(origin);
  }

  #finish(failure?: { error: unknown }): void {
    const requests = [...this.#open.values()];
    if (!this.#hasHadEnd) this.#failure = failure;
    this.#call = undefined;
    this.#open.clear();
    this.#given.clear();
    for (const request of requests) this.#answerAtEnd(request);
    this.onEnd?.();
  }

  /** Answers a request as a generator that has finished would. */
  #answerAtEnd({ method, value, result }: ReaderRequest): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (method === 'throw') result.reject(value);
    else if (method === 'return') result.resolve({ done: true, value });
    else if (failure) result.reject(failure.error);
    else result.resolve({ done: true, value: undefined });
  }
}
