// What the app gets for a stream: an iterator or a ReadableStream, as its method returned.
import type { StreamKind } from '../../common/streams.js';
import type { Result, Stream } from './stream.js';

/** A stream that the app has dropped can never be read, so it ends. */
let dropped: FinalizationRegistry<Stream> | undefined;

function endWhenDropped(face: object, stream: Stream): void {
  dropped ??= new FinalizationRegistry((unread) => void unread.request('return', undefined));
  dropped.register(face, stream);
}

function iteratorOf(stream: Stream, hasThrow: boolean): object {
  const iterator: Record<PropertyKey, unknown> = {
    next: (value?: unknown): Promise<Result> => stream.request('next', value, iterator),
    return: (value?: unknown): Promise<Result> => stream.request('return', value, iterator),
    [Symbol.asyncIterator]: (): object => iterator,
  };
  if (hasThrow)
    iterator.throw = (error: unknown): Promise<Result> => stream.request('throw', error, iterator);
  const { asyncDispose } = Symbol as { asyncDispose?: symbol };
  if (asyncDispose)
    iterator[asyncDispose] = async (): Promise<void> =>
      void (await stream.request('return', undefined, iterator));
  endWhenDropped(iterator, stream);
  return iterator;
}

type Controller = ReadableStreamDefaultController &
  Partial<Pick<ReadableByteStreamController, 'byobRequest'>>;

/** The underlying source of the page's `ReadableStream`. */
class PageSource {
  readonly type: 'bytes' | undefined;
  readonly #stream: Stream;
  #controller!: Controller;
  #isOpen = true;

  constructor(stream: Stream, isBytes: boolean) {
    this.type = isBytes ? 'bytes' : undefined;
    this.#stream = stream;
  }

  start(controller: Controller): void {
    this.#controller = controller;
  }

  async pull(): Promise<void> {
    const controller = this.#controller;
    // A reader that brings its own buffer tells the worker's source how many bytes it wants.
    const size = controller.byobRequest?.view?.byteLength;
    try {
      const { done, value } = await this.#stream.request('next', size, this);
      if (!this.#isOpen) return;
      if (!done) return controller.enqueue(value);
      this.#isOpen = false;
      controller.close();
      controller.byobRequest?.respond(0);
    } catch (error) {
      this.#isOpen = false;
      controller.error(error);
    }
  }

  async cancel(reason: unknown): Promise<void> {
    this.#isOpen = false;
    await this.#stream.request('return', reason, this);
  }
}

/**
 * A reader that is idle hears of the end too, through `closed`. This function stands apart, so that its closure
 * keeps no source alive.
 */
function pullAtEnd(stream: Stream, source: WeakRef<PageSource>): void {
  stream.onEnd = () => void source.deref()?.pull();
}

function readableOf(stream: Stream, isBytes: boolean): ReadableStream {
  const source = new PageSource(stream, isBytes);
  pullAtEnd(stream, new WeakRef(source));
  endWhenDropped(source, stream);
  return new ReadableStream(source as UnderlyingSource, { highWaterMark: 0 });
}

export function faceOf(stream: Stream, kind: StreamKind): object {
  if (kind === 'readable' || kind === 'bytes') return readableOf(stream, kind === 'bytes');
  return iteratorOf(stream, kind === 'generator');
}
