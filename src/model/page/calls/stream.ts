import { closeResources } from '../../../common/arguments/resources.js';
import type { Clock } from '../../../common/clock.js';
import { type Deferred, deferred } from '../../../common/deferred.js';
import { nextTask } from '../../../common/timer.js';
import { BUDGET_MS } from './frame-budget.js';

type Result = IteratorResult<unknown, unknown>;

/** A `next()` that waits. It keeps its iterator from being collected. */
interface Read {
  result: Deferred<Result>;
  iterator: object;
}

/** A stream whose iterator the app has dropped can never be read, so it ends. */
let dropped: FinalizationRegistry<Stream> | undefined;

function readableOf(iterator: Required<Pick<AsyncIterator<unknown>, 'next' | 'return'>>): ReadableStream {
  const source: UnderlyingDefaultSource = {
    async pull(controller) {
      const result = await iterator.next();
      if (result.done) controller.close();
      else controller.enqueue(result.value);
    },
    cancel: async () => void (await iterator.return()),
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

/** The items of one call's stream, between their arrival and their reader. */
export class Stream {
  readonly #tell: (action: 'more' | 'break') => void;
  readonly #clock: Clock;
  readonly #items: { value: unknown; resources: object[] | undefined }[] = [];
  readonly #reads: Read[] = [];
  /** What the worker is doing. */
  #state: 'sending' | 'waiting' | 'ended' = 'sending';
  /** The outcome of the call, until a read has had it. */
  #end: Promise<unknown> | undefined;
  #pausedAt = 0;

  constructor(end: Promise<unknown>, tell: (action: 'more' | 'break') => void, clock: Clock) {
    this.#clock = clock;
    this.#end = end;
    this.#tell = tell;
    const onEnd = (): void => this.#endReads();
    end.then(onEnd, onEnd);
  }

  /** What the app gets. A `ReadableStream` arrives as one, which is what its type says. */
  open(isReadableStream: boolean): object {
    const iterator = {
      next: (): Promise<Result> => this.#next(iterator),
      return: (value?: unknown): Promise<Result> => this.#break(value),
      [Symbol.asyncIterator]: (): object => iterator,
    };
    Stream.#endWith(iterator, this);
    return isReadableStream ? readableOf(iterator) : iterator;
  }

  add(value: unknown, resources: object[] | undefined): void {
    if (this.#state === 'ended') closeResources(resources);
    else if (this.#reads.length) this.#reads.shift()!.result.resolve({ done: false, value });
    else this.#items.push({ value, resources });
  }

  noteWaiting(): void {
    if (this.#state === 'ended') return;
    this.#state = 'waiting';
    this.#askForMore();
  }

  static #endWith(iterator: object, stream: Stream): void {
    dropped ??= new FinalizationRegistry((unread) => void unread.#break(undefined));
    dropped.register(iterator, stream);
  }

  async #next(iterator: object): Promise<Result> {
    const item = this.#items.shift();
    if (item) {
      // A loop over items that are here already would never let the page paint. Jest's jsdom has no such tasks.
      if (this.#clock.elapsed() - this.#pausedAt >= BUDGET_MS && typeof MessageChannel !== 'undefined') {
        await new Promise<void>(nextTask);
        this.#pausedAt = this.#clock.elapsed();
      }
      return { done: false, value: item.value };
    }
    if (this.#state === 'ended') return this.#takeEnd();
    const result = deferred<Result>();
    this.#reads.push({ result, iterator });
    this.#askForMore();
    return result.promise;
  }

  async #break(value: unknown): Promise<Result> {
    const end = this.#state === 'ended' ? undefined : this.#end;
    this.#end = undefined;
    this.#endReads();
    for (const { resources } of this.#items.splice(0)) closeResources(resources);
    if (end) this.#tell('break');
    await end;
    return { done: true, value };
  }

  #askForMore(): void {
    if (this.#state !== 'waiting' || !this.#reads.length) return;
    this.#state = 'sending';
    this.#tell('more');
  }

  #endReads(): void {
    this.#state = 'ended';
    for (const { result } of this.#reads.splice(0)) result.resolve(this.#takeEnd());
  }

  async #takeEnd(): Promise<Result> {
    const end = this.#end;
    this.#end = undefined;
    return { done: true, value: await end };
  }
}
