import type { InLane } from '../../common/collections/lanes.js';
import type { DropReason, Signal } from '../../common/contract/dispatcher.js';
import { type Columns, serialAt, type Signature, signatureAt } from '../../common/wire/columns.js';
import type { Port } from '../../common/wire/port.js';

/** What sets one command apart from the ordinary. */
export interface QueueOptions {
  sticky?: boolean;
  coalescingKey?: string;
  expiryMs?: number;
  signal?: Signal;
  /** Where it was dispatched, in debug mode. */
  stack?: string;
  /** Copies that only the relay holds. It closes them if no handler gets them. */
  resources?: object[];
  /** Set if an instance among the arguments could not be made on arrival. It tries again, and may throw. */
  unpack?: (() => void) | undefined;
  /** Called once: with a reason if the command is dropped, and with none just before it runs. */
  onEnd?(reason?: DropReason): void;
}

interface Heading {
  feature: string;
  priority: number;
  /** By the page's wall clock. */
  dispatchedAt: number;
  options: QueueOptions | undefined;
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
 * no object for each command. A command with options is a run of its own.
 */
export class WaitingRun implements InLane<WaitingRun> {
  previous: WaitingRun | undefined;
  next: WaitingRun | undefined;
  readonly feature: string;
  readonly priority: number;
  readonly dispatchedAt: number;
  readonly options: QueueOptions | undefined;
  /** How many of its commands have left. */
  cursor = 0;
  /** Whether it has had to wait for an implementation. */
  waited = false;
  /** Turns serial numbers into ids, which rise in order of arrival across all features and workers. */
  idOffset = 0;
  /** The inbox that it came through. */
  source: { readonly port: Port } | undefined;
  readonly #columns: Columns;
  #parsed: unknown[] | undefined;
  /** The command that was read last, and where its arguments begin. */
  #readIndex = 0;
  #readOffset = 0;

  constructor(heading: Heading, columns: Columns) {
    this.feature = heading.feature;
    this.priority = heading.priority;
    this.dispatchedAt = heading.dispatchedAt;
    this.options = heading.options;
    this.#columns = columns;
  }

  get size(): number {
    return this.#columns.count - this.cursor;
  }

  /** The id of its oldest command. */
  get id(): number {
    return this.idAt(this.cursor);
  }

  /** It is 0 if the arguments did not come as text. */
  get textLength(): number {
    const { values } = this.#columns;
    return typeof values === 'string' ? values.length : 0;
  }

  idAt(index: number): number {
    return serialAt(this.#columns, index) + this.idOffset;
  }

  signatureAt(index: number): Signature {
    return signatureAt(this.#columns, index);
  }

  /** Text is parsed on first use. */
  parse(): unknown[] {
    const { values } = this.#columns;
    if (typeof values !== 'string') return values;
    this.#parsed ??= parseValues(values);
    return this.#parsed;
  }

  /**
   * Call it after the last command. A run that has waited is in the heap's old generation. Even as garbage, it would
   * keep its arguments alive from there through every minor collection.
   */
  forgetParsed(): void {
    this.#parsed = undefined;
  }

  /** Fewer than its signature says, if the message was damaged. */
  argsAt(index: number): unknown[] {
    if (index < this.#readIndex) {
      this.#readIndex = 0;
      this.#readOffset = 0;
    }
    for (; this.#readIndex < index; this.#readIndex++)
      this.#readOffset += this.signatureAt(this.#readIndex).arity;
    const values = this.parse();
    const from = this.#readOffset;
    const count = Math.min(this.signatureAt(index).arity, values.length - from);
    // Literals are several times faster than `slice`, at the usual lengths.
    if (count === 1) return [values[from]];
    if (count === 2) return [values[from], values[from + 1]];
    return count > 0 ? values.slice(from, from + count) : [];
  }
}
