import { closeResources } from '../../../common/arguments/resources.js';
import { type Deferred, deferred } from '../../../common/deferred.js';
import { unpackError } from '../../common/parcels.js';
import {
  type IteratorMethod,
  READS_ON_DEMAND,
  type ReaderAction,
  type StreamOutcome,
} from '../../common/streams.js';
import type { Turns } from '../../common/turns.js';

export type Result = IteratorResult<unknown, unknown>;

/** One call of a method of the reader's iterator. */
interface Request {
  readonly method: IteratorMethod;
  readonly value: unknown;
  readonly result: Deferred<Result>;
  /** A request that waits keeps it from being collected. */
  readonly iterator: object | undefined;
}

/** What a stream needs of its call, while that lasts. */
export interface StreamLine {
  /** It throws if the value cannot cross. */
  send(action: ReaderAction, ids: number[], value?: unknown): void;
  /** How many of the call's signals have aborted. */
  countAborts(): number;
  reasonOf(signal: number): unknown;
}

/** Later requests wait behind it, so that all settle in order. Only a `return` may pass one that waits for the source. */
type Hold =
  /** It waits for its turn among the page's readers. */
  | { readonly name: 'pause' }
  /** The source has yet to answer, and its answer decides whether the items that were read ahead still count. */
  | { readonly name: 'check' | IteratorMethod; readonly id: number }
  /** The source has ended, and the call is about to. */
  | { readonly name: 'end' };

const isRead = ({ method, value }: Request): boolean => method === 'next' && value === undefined;

/** The page's side of one stream: the requests of its reader, and the items that were read ahead. */
export class Stream {
  /** Hears that the call has ended. All requests from then on are answered at once. */
  onEnd: (() => void) | undefined;
  readonly #turns: Turns;
  /** The requests that the worker has yet to answer, by id, in order. */
  readonly #sent = new Map<number, Request>();
  /** The items that nobody has asked for yet, by position. */
  readonly #ahead = new Map<number, { value: unknown; resources: object[] | undefined }>();
  /** The values of `return` and `throw`, by id. */
  readonly #given = new Map<number, unknown>();
  /** Nothing, once the call has ended. */
  #line: StreamLine | undefined;
  #hold: Hold | undefined;
  #held: Request[] = [];
  /** Why the call has failed, until a read has had that. */
  #failure: { error: unknown } | undefined;
  #position = 0;
  #lastInterruption = 0;
  #isOnDemandOnly = false;
  /** Whether a request has had the source's own end. */
  #hasHadEnd = false;
  #knownAborts = 0;
  #hasTurn = false;

  constructor(line: StreamLine, callOutcome: Promise<unknown>, turns: Turns) {
    this.#line = line;
    this.#turns = turns;
    callOutcome.then(
      () => this.#finish(),
      (error: unknown) => this.#finish({ error }),
    );
  }

  get mayBeReadAhead(): boolean {
    return this.#position >= READS_ON_DEMAND && !this.#isOnDemandOnly;
  }

  request(method: IteratorMethod, value: unknown, iterator?: object): Promise<Result> {
    const request = { method, value, iterator, result: deferred<Result>() };
    this.#submit(request);
    return request.result.promise;
  }

  receive(outcome: StreamOutcome, args: unknown[], resources: object[] | undefined): void {
    const [id, copy, origin] = args as [number, unknown, number?];
    const request = this.#sent.get(id);
    if (!request) {
      if (this.#hold?.name === 'end') closeResources(resources);
      else this.#ahead.set(id, { value: copy, resources });
      return;
    }
    this.#sent.delete(id);
    const endsHold = !!this.#hold && 'id' in this.#hold && this.#hold.id === id;
    if (outcome === 'yielded' && id < 0 && isRead(request)) {
      // It was a check, and the source goes on.
      this.#held.unshift(request);
    } else if (outcome === 'threw') {
      request.result.reject(origin === undefined ? unpackError({ args: [copy] }) : this.#valueOf(origin));
    } else {
      const value = origin === undefined ? copy : this.#valueOf(origin);
      request.result.resolve({ done: outcome === 'done', value } as Result);
    }
    if (outcome !== 'yielded') {
      this.#hasHadEnd = true;
      this.stop();
    } else if (endsHold) {
      this.#resume();
    }
  }

  /** The reader gets none of the items that were read ahead. */
  stop(): void {
    this.#hold = { name: 'end' };
    for (const { resources } of this.#ahead.values()) closeResources(resources);
    this.#ahead.clear();
  }

  #submit(request: Request): void {
    if (!this.#line) return this.#answerAtEnd(request);
    const hold = this.#hold;
    const mayPass = request.method === 'return' && !!hold && 'id' in hold && hold.name !== 'return';
    if (hold && !mayPass) this.#held.push(request);
    else if (isRead(request)) this.#read(request, this.#line);
    else this.#interrupt(request, request.method, this.#line);
  }

  #read(request: Request, line: StreamLine): void {
    const aborts = line.countAborts();
    const hasNewAbort = aborts !== this.#knownAborts;
    this.#knownAborts = aborts;
    if (hasNewAbort && this.mayBeReadAhead) return this.#interrupt(request, 'check', line);

    const item = this.#ahead.get(this.#position);
    if (item && !this.#hasTurn && this.#turns.mustWait) return this.#waitForTurn(request);
    const position = this.#position++;
    if (item) {
      this.#ahead.delete(position);
      request.result.resolve({ done: false, value: item.value });
    } else {
      this.#sent.set(position, request);
      line.send('read', [position]);
    }
  }

  #interrupt(request: Request, action: 'check' | IteratorMethod, line: StreamLine): void {
    const id = --this.#lastInterruption;
    try {
      line.send(action, [id, this.#position], request.value);
    } catch (error) {
      return request.result.reject(error);
    }
    this.#sent.set(id, request);
    if (action === 'return' || action === 'throw') this.#given.set(id, request.value);
    if (this.mayBeReadAhead) this.#hold = { name: action, id };
    else this.#isOnDemandOnly = true;
  }

  #waitForTurn(request: Request): void {
    this.#hold = { name: 'pause' };
    this.#held.push(request);
    this.#turns.wait(() => {
      this.#hasTurn = true;
      if (this.#hold?.name === 'pause') this.#resume();
      this.#hasTurn = false;
    });
  }

  #resume(): void {
    this.#hold = undefined;
    for (const request of this.#held.splice(0)) this.#submit(request);
  }

  #valueOf(origin: number): unknown {
    return origin < 0 ? this.#given.get(origin) : this.#line?.reasonOf(origin);
  }

  #finish(failure?: { error: unknown }): void {
    const requests = [...this.#sent.values(), ...this.#held.splice(0)];
    if (!this.#hasHadEnd) this.#failure = failure;
    this.#line = undefined;
    this.#sent.clear();
    this.#given.clear();
    for (const request of requests) this.#answerAtEnd(request);
    this.onEnd?.();
  }

  /** As a generator that has finished would. */
  #answerAtEnd({ method, value, result }: Request): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (method === 'throw') result.reject(value);
    else if (method === 'return') result.resolve({ done: true, value });
    else if (failure) result.reject(failure.error);
    else result.resolve({ done: true, value: undefined });
  }
}
