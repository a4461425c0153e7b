import type { DropReason, Signal } from '../common/dispatcher.js';
import type { InLane } from '../common/lanes.js';
import type { Signature } from '../common/protocol.js';
import type { FeatureQueue } from './feature-queue.js';

/** What sets one command apart from the ordinary. */
export interface Terms {
  sticky?: boolean;
  coalescingKey?: string;
  expiryMs?: number;
  signal?: Signal;
  /** Where it was dispatched, in debug mode. */
  stack?: string;
  /** Called once: with a reason if the command is dropped, and with none just before it runs. */
  onEnd?(reason?: DropReason): void;
}

/** Damaged text has no values. */
function parseValues(text: string): unknown[] {
  try {
    const parsed: unknown = JSON.parse(text);
    return Array.isArray(parsed) ? parsed : [];
  } catch {
    return [];
  }
}

/**
 * Commands of one feature, priority and age, oldest first. A burst waits in columns, as it arrived, and so costs
 * no object for each command. A command with terms is a run of its own.
 */
export class Run implements InLane<Run> {
  previous: Run | undefined;
  next: Run | undefined;
  /** How many of its commands have left. */
  cursor = 0;
  /** Whether it has had to wait for an implementation. */
  waited = false;
  /** Turns serial numbers into ids, which rise in order of arrival across all features and workers. */
  idOffset = 0;
  /** The connection that it came by. */
  source: object | undefined;
  readonly #serials: number[];
  readonly #codes: number[];
  readonly #signatures: Signature[];
  readonly #values: string | unknown[];
  #parsed: unknown[] | undefined;
  /** The command that was read last, and where its arguments begin. */
  #readIndex = 0;
  #readOffset = 0;

  constructor(
    readonly queue: FeatureQueue,
    readonly priority: number,
    readonly dispatchedAt: number,
    serials: number[],
    codes: number[],
    signatures: Signature[],
    values: string | unknown[],
    readonly terms: Terms | undefined,
  ) {
    this.#serials = serials;
    this.#codes = codes;
    this.#signatures = signatures;
    this.#values = values;
  }

  get size(): number {
    return this.#serials.length - this.cursor;
  }

  /** The id of its oldest command. */
  get id(): number {
    return this.idAt(this.cursor);
  }

  /** It is 0 if the arguments did not come as text. */
  get textLength(): number {
    return typeof this.#values === 'string' ? this.#values.length : 0;
  }

  idAt(index: number): number {
    return this.#serials[index]! + this.idOffset;
  }

  signatureAt(index: number): Signature {
    return this.#signatures[this.#codes[index]!]!;
  }

  /** Text is parsed on first use. */
  parse(): unknown[] {
    return typeof this.#values === 'string' ? (this.#parsed ??= parseValues(this.#values)) : this.#values;
  }

  /**
   * Call it after the last command. A run that has waited is in the heap's old generation, from where, even as
   * garbage, it would carry its arguments through every minor collection.
   */
  forgetParsed(): void {
    this.#parsed = undefined;
  }

  /** Fewer than its signature says, if the message was damaged. */
  argsAt(index: number): unknown[] {
    if (index < this.#readIndex) this.#readIndex = this.#readOffset = 0;
    while (this.#readIndex < index) this.#readOffset += this.signatureAt(this.#readIndex++)[1];
    const values = this.parse();
    const from = this.#readOffset;
    const count = Math.min(this.signatureAt(index)[1], values.length - from);
    // Literals are several times faster than `slice`, at the usual lengths.
    if (count === 1) return [values[from]];
    if (count === 2) return [values[from], values[from + 1]];
    return count > 0 ? values.slice(from, from + count) : [];
  }
}
