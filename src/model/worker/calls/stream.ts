import { transferMarks } from '../../../common/arguments/transfer.js';
import { isFunction, isObject, tagOf } from '../../../common/checks/shapes.js';
import type { Clock } from '../../../common/clock.js';
import { deferred } from '../../../common/deferred.js';
import { guard, type Report } from '../../../common/errors/reporting.js';
import { BATCH_BYTES } from '../../../common/wire/pacer.js';
import type { Exchange } from './exchange.js';
import { SLICE_MS } from './hearing.js';

/**
 * A generator can end only at a `yield`, and one that is read ahead may be waiting for something that never comes. So
 * it is read on demand, as on one thread, until this many items in a row have come quickly.
 */
const QUICK_ITEMS = 16;

/** A directory's handle is iterable too, but it can be copied. */
export function isStream(result: unknown): result is AsyncIterable<unknown> {
  if (!isObject(result) || !isFunction(Reflect.get(result, Symbol.asyncIterator))) return false;
  return !transferMarks.has(result) && tagOf(result) !== 'FileSystemDirectoryHandle';
}

/** Sends the items of one call's result, as its reader wants them. */
export class StreamSender {
  readonly #iterator: AsyncIterator<unknown>;
  readonly #isReadableStream: boolean;
  readonly #exchange: Exchange;
  readonly #report: Report;
  readonly #clock: Clock;
  readonly #end = deferred<unknown>();
  #state: 'waiting' | 'reading' | 'ended' = 'waiting';
  #quickItems = 0;

  constructor(result: AsyncIterable<unknown>, exchange: Exchange, report: Report, clock: Clock) {
    this.#iterator = result[Symbol.asyncIterator]();
    this.#isReadableStream = tagOf(result) === 'ReadableStream';
    this.#exchange = exchange;
    this.#report = report;
    this.#clock = clock;
  }

  /** Settles as the stream ends. */
  run(): Promise<unknown> {
    this.#exchange.onReader = (action) => (action === 'more' ? this.#onMore() : this.#onBreak());
    this.#waitForReader();
    if (this.#exchange.gone) this.#onBreak();
    return this.#end.promise;
  }

  #waitForReader(): void {
    this.#state = 'waiting';
    this.#exchange.send('wait', [this.#isReadableStream]);
  }

  #onMore(): void {
    if (this.#state !== 'waiting') return;
    this.#state = 'reading';
    this.#sendSome().catch(this.#end.reject);
  }

  /** The reader waits for `finally`, unless the generator is busy, and may stay so. */
  #onBreak(): void {
    const before = this.#state;
    if (before === 'ended') return;
    this.#state = 'ended';
    const isAwaited = before === 'waiting' && !this.#exchange.gone;
    if (isAwaited) return this.#end.resolve(this.#close());
    guard(this.#report, 'Ending a stream', () => this.#close());
    this.#end.resolve(undefined);
  }

  async #close(): Promise<void> {
    await this.#iterator.return?.();
  }

  /** Sends one item or, of a quick stream, about one batch. */
  async #sendSome(): Promise<void> {
    const { feature, method } = this.#exchange.subject;
    const subject = { feature, method, name: `an item of ${feature}.${method}()` };
    const startedAt = this.#clock.now();
    let bytes = 0;
    let now = startedAt;
    do {
      const askedAt = now;
      const { done, value } = (await this.#iterator.next()) as { done?: boolean; value: unknown };
      if (this.#state === 'ended') return;
      if (done) return this.#end.resolve(value);
      try {
        bytes += this.#exchange.send('item', [value], subject);
      } catch (error) {
        this.#end.reject(error);
        return this.#onBreak();
      }
      now = this.#clock.now();
      this.#quickItems = now - askedAt < SLICE_MS ? this.#quickItems + 1 : 0;
    } while (this.#quickItems > QUICK_ITEMS && bytes < BATCH_BYTES && now - startedAt < SLICE_MS);
    this.#waitForReader();
  }
}
