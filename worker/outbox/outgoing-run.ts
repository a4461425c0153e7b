import type { Snapshot } from '../../src/common/arguments/parcel.js';
import { closeResources } from '../../src/common/arguments/resources.js';
import type { InLane } from '../../src/common/collections/lanes.js';
import type { Signature, WireRun } from '../../src/common/wire/protocol.js';
import { type SendOptions, toWireOptions } from './send-options.js';

/** What a run costs beside its arguments. */
const RUN_BYTES = 400;

/** How a run was last posted. */
export interface Transmission {
  /** The number of its batch. It stays the same when the batch is retransmitted. */
  readonly sequence: number;
  /** The `hello` that it followed. The page takes it only if it heard that one. */
  readonly greeting: number;
}

/**
 * Commands of one feature and priority from one millisecond, on their way to one page. A command with options is a
 * run of its own.
 *
 * They are kept in columns. An object for each command would have to live until the page acknowledges it, and
 * that costs more in garbage collection than all the rest of a dispatch.
 */
export class OutgoingRun implements InLane<OutgoingRun> {
  previous: OutgoingRun | undefined;
  next: OutgoingRun | undefined;
  /** How many commands at the start were evicted. */
  start = 0;
  bytes = RUN_BYTES;
  /** Nothing, until it is first posted. */
  transmission: Transmission | undefined;
  readonly #serials: number[];
  readonly #codes: number[];
  readonly #signatures: Signature[];
  /** All arguments, end to end. Nothing, once the run is released. */
  #values: unknown[] | string | undefined;
  #json: boolean;

  readonly feature: string;
  readonly priority: number;
  readonly dispatchedAt: number;
  readonly options: SendOptions | undefined;

  constructor({ feature, method, priority, dispatchedAt, serial, copy, options }: Command) {
    this.feature = feature;
    this.priority = priority;
    this.dispatchedAt = dispatchedAt;
    this.options = options;
    this.#serials = [serial];
    this.#codes = [0];
    this.#signatures = [{ method, arity: copy.args.length }];
    // The array itself, as a slot may point into it.
    this.#values = copy.args;
    this.#json = copy.json;
    this.bytes += copy.bytes;
  }

  get size(): number {
    return this.#serials.length - this.start;
  }

  /** The serial number that it began with. It names a command that has options. */
  get firstSerial(): number {
    return this.#serials[0]!;
  }

  /** The serial number of its oldest command that is not evicted. */
  get oldestSerial(): number {
    return this.#serials[this.start]!;
  }

  get lastSerial(): number {
    return this.#serials.at(-1)!;
  }

  /** Whether its arguments are gone, so that it can no longer be posted. */
  get isReleased(): boolean {
    return this.#values === undefined;
  }

  methodAt(index: number): string {
    return this.#signatures[this.#codes[index]!]!.method;
  }

  push(serial: number, method: string, { args, json, bytes }: Snapshot): void {
    const values = this.#values as unknown[];
    for (let index = 0; index < args.length; index++) values.push(args[index]);
    this.#serials.push(serial);
    this.#codes.push(this.#codeOf(method, args.length));
    this.bytes += bytes;
    if (!json) this.#json = false;
  }

  /** After this, it takes no more commands. */
  toWire(now: number): WireRun {
    if (this.#json && typeof this.#values !== 'string') this.#values = JSON.stringify(this.#values);
    const run: WireRun = {
      feature: this.feature,
      priority: this.priority,
      ageMs: Math.max(0, now - this.dispatchedAt),
      start: this.start,
      serials: this.#serials,
      codes: this.#codes,
      signatures: this.#signatures,
      values: this.#values!,
    };
    if (this.options) run.options = toWireOptions(this.options);
    return run;
  }

  /** Lets go of the arguments, and closes what only this copy held. */
  release(): void {
    this.#values = undefined;
    if (!this.options) return;
    closeResources(this.options.copy?.resources);
    this.options.copy = undefined;
  }

  #codeOf(method: string, arity: number): number {
    const signatures = this.#signatures;
    for (let code = signatures.length - 1; code >= 0; code--) {
      if (signatures[code]!.method === method && signatures[code]!.arity === arity) return code;
    }
    return signatures.push({ method, arity }) - 1;
  }
}

/** The first command of a run. */
export interface Command {
  feature: string;
  method: string;
  priority: number;
  dispatchedAt: number;
  serial: number;
  copy: Snapshot;
  options: SendOptions | undefined;
}
