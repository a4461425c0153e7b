import { cloneByHand, detachByHand } from './clone-by-hand.js';
import { cloneByEngine, engineCanClone, type Opaque } from './engine-clone.js';
import type { Snapshot, SnapshotPolicy } from './parcel.js';
import { binaryBytes } from './sizes.js';
import { transferMarks } from './transfer.js';
import { cannotCross, type Path, type Subject, unsendable } from './unsendable.js';

/** A view that drags along this many bytes beyond its own is most likely a mistake. */
const SURPRISING_BYTES = 1 << 20;

/** The values of one snapshot that only the engine can copy or move, such as buffers and blobs. */
export class PlatformValues {
  readonly #subject: Subject;
  readonly #policy: SnapshotPolicy;
  readonly #result: Snapshot;
  /** The copier's path to the value that it is at. */
  readonly #path: Path;
  readonly #opaque: Opaque[] = [];
  readonly #marked: object[] = [];

  constructor(subject: Subject, policy: SnapshotPolicy, result: Snapshot, path: Path) {
    this.#subject = subject;
    this.#policy = policy;
    this.#result = result;
    this.#path = path;
  }

  /** Call it for a value that has been given to `transfer`. */
  noteMark(value: object): void {
    const { noTransfers } = this.#policy;
    if (noTransfers) this.#fail(`${noTransfers}. Leave out transfer().`);
    this.#marked.push(value);
  }

  /** Throws now, and not at the end, if the engine would refuse the value. */
  check(value: object): void {
    if (typeof structuredClone !== 'undefined' && !engineCanClone(value)) this.#fail(cannotCross(value));
  }

  /** Returns what stands for the value in the snapshot. That is the original, if the engine copies it at the end. */
  add(value: object, isSpoiled: boolean, copyBuffer: (buffer: object) => object): object {
    const bytes = binaryBytes(value);
    if (
      ArrayBuffer.isView(value) &&
      bytes - value.byteLength > SURPRISING_BYTES &&
      !this.#isMoved(value.buffer)
    ) {
      this.#policy.warn?.(`A view is copied with its whole buffer, of ${bytes} bytes. Send a slice() of it.`);
    }
    if (typeof structuredClone === 'undefined') return this.#copyByHand(value, copyBuffer);
    this.#result.bytes += bytes;
    this.#opaque.push({ value, path: [...this.#path], isSpoiled });
    return value;
  }

  finish(): void {
    const marked = this.#marked;
    if (!marked.length && !this.#opaque.length) return;
    this.#result.hasOpaque = true;
    const transfer = [...new Set(marked.flatMap((value) => transferMarks.get(value)!))];
    // A mark holds for one call, whether or not that call succeeds.
    for (const value of marked) transferMarks.delete(value);
    if (typeof structuredClone === 'undefined') {
      const unmoved = detachByHand(transfer);
      if (unmoved.length) this.#result.transfers = unmoved;
    } else {
      cloneByEngine(this.#subject, this.#result, this.#opaque, transfer);
    }
  }

  #copyByHand(value: object, copyBuffer: (buffer: object) => object): object {
    if (!ArrayBuffer.isView(value)) this.#result.bytes += binaryBytes(value);
    const copy = cloneByHand(value, copyBuffer);
    if (copy) return copy;
    if (this.#isMoved(value)) return value;
    this.#fail(
      `${cannotCross(value)} With no structuredClone here, only the built-in data types are copied.`,
    );
  }

  #isMoved(value: object): boolean {
    return this.#marked.some((marked) => transferMarks.get(marked)!.includes(value));
  }

  #fail(problem: string): never {
    throw unsendable(this.#subject, this.#path, problem);
  }
}
