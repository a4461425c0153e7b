// The two kinds of result that are streams, behind one interface.
import { transferMarks } from '../../../common/arguments/transfer.js';
import { isFunction, isObject, tagOf } from '../../../common/checks/shapes.js';
import type { IteratorMethod, StreamKind, StreamOutcome } from '../../common/streams.js';

export interface StreamSource {
  readonly kind: StreamKind;
  /** Hears if the source ends by itself, while no read is needed to find that out. */
  onEnd?: (failure?: { error: unknown }) => void;
  /** Returns what the iterator's method does. That method may return no promise, and may throw at once. */
  request(method: IteratorMethod, args: unknown[]): unknown;
}

export interface SourceOutcome {
  kind: StreamOutcome;
  value: unknown;
}

/** Makes a request at once, and never rejects. */
export async function attempt(
  source: StreamSource,
  method: IteratorMethod,
  args: unknown[],
): Promise<SourceOutcome> {
  try {
    const result = await source.request(method, args);
    if (!isObject(result))
      throw new TypeError(`The result of an iterator must be an object, not ${String(result)}.`);
    return { kind: result.done ? 'done' : 'yielded', value: result.value };
  } catch (error) {
    return { kind: 'threw', value: error };
  }
}

function ofIterable(iterable: AsyncIterable<unknown>): StreamSource {
  const iterator = iterable[Symbol.asyncIterator]();
  return {
    kind: isFunction(iterator.throw) ? 'generator' : 'iterator',
    request(method, args) {
      if (method === 'return' && !iterator.return) return { done: true, value: args[0] };
      return Reflect.apply(iterator[method]!, iterator, args) as unknown;
    },
  };
}

/** Only a stream of bytes has a BYOB reader. */
function isOfBytes(stream: ReadableStream): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

type Reader = ReadableStreamDefaultReader | ReadableStreamBYOBReader;

/**
 * Reads through a reader, as a `ReadableStream` is not async iterable everywhere, and an iterator cancels only
 * after its read.
 */
class ReadableSource implements StreamSource {
  readonly kind: StreamKind;
  onEnd: StreamSource['onEnd'];
  readonly #stream: ReadableStream;
  #reader: Reader;
  #isByob = false;

  constructor(stream: ReadableStream) {
    this.kind = isOfBytes(stream) ? 'bytes' : 'readable';
    this.#stream = stream;
    this.#reader = this.#watch(stream.getReader());
  }

  /** The value of a `next` is the size of the buffer that the page's reader has brought. */
  request(method: IteratorMethod, [value]: unknown[]): unknown {
    if (method !== 'next') return this.#reader.cancel(value).then(() => ({ done: true }));
    const isByob = value !== undefined;
    if (isByob !== this.#isByob) {
      this.#isByob = isByob;
      this.#reader.releaseLock();
      this.#reader = this.#watch(this.#stream.getReader(isByob ? { mode: 'byob' } : {}));
    }
    if (isByob) return (this.#reader as ReadableStreamBYOBReader).read(new Uint8Array(value as number));
    return (this.#reader as ReadableStreamDefaultReader).read();
  }

  #watch(reader: Reader): Reader {
    reader.closed.then(
      () => reader === this.#reader && this.onEnd?.(),
      (error: unknown) => reader === this.#reader && this.onEnd?.({ error }),
    );
    return reader;
  }
}

/** Returns nothing for a result that is no stream. A directory's handle is iterable too, but it can be copied. */
export function sourceOf(result: unknown): StreamSource | undefined {
  if (!isObject(result) || transferMarks.has(result)) return undefined;
  const tag = tagOf(result);
  if (tag === 'ReadableStream') return new ReadableSource(result as unknown as ReadableStream);
  if (tag === 'FileSystemDirectoryHandle' || !isFunction(Reflect.get(result, Symbol.asyncIterator)))
    return undefined;
  return ofIterable(result as unknown as AsyncIterable<unknown>);
}
