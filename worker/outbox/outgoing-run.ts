import type { Snapshot } from '../../src/common/arguments/parcel.js';
import { closeResources } from '../../src/common/arguments/resources.js';
import type { InLane } from '../../src/common/collections/lanes.js';
import { append, type Columns, columnsOf, serialAt, signatureAt } from '../../src/common/wire/columns.js';
import type { WireRun } from '../../src/common/wire/protocol.js';
import { type SendOptions, toWireOptions } from './send-options.js';

/** What a run costs beside its arguments. */
const RUN_BYTES = 400;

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
 */
export class OutgoingRun implements InLane<OutgoingRun> {
  previous: OutgoingRun | undefined;
  next: OutgoingRun | undefined;
  /** How many commands at the start were evicted. */
  start = 0;
  bytes = RUN_BYTES;
  /** Nothing, until it is first posted. */
  transmission: Transmission | undefined;
  /** Whether its arguments are gone, so that it can no longer be posted. */
  isReleased = false;
  readonly #columns: Columns;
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
    this.#columns = columnsOf(serial, method, copy.args);
    this.#json = copy.json;
    this.bytes += copy.bytes;
  }

  get size(): number {
    return this.#columns.count - this.start;
  }

  /** The serial number that it began with. It names a command that has options. */
  get firstSerial(): number {
    return this.#columns.firstSerial;
  }

  /** The serial number of its oldest command that is not evicted. */
  get oldestSerial(): number {
    return serialAt(this.#columns, this.start);
  }

  get lastSerial(): number {
    return serialAt(this.#columns, this.#columns.count - 1);
  }

  methodAt(index: number): string {
    return signatureAt(this.#columns, index).method;
  }

  push(serial: number, method: string, { args, json, bytes }: Snapshot): void {
    append(this.#columns, serial, method, args);
    this.bytes += bytes;
    if (!json) this.#json = false;
  }

  /** After this, it takes no more commands. */
  toWire(now: number): WireRun {
    const { feature, priority, start } = this;
    const columns = this.#columns;
    if (this.#json && typeof columns.values !== 'string') columns.values = JSON.stringify(columns.values);
    const run: WireRun = { feature, priority, ageMs: Math.max(0, now - this.dispatchedAt), start, columns };
    if (this.options) run.options = toWireOptions(this.options);
    return run;
  }

  /** Lets go of the arguments, and closes what only this copy held. */
  release(): void {
    this.isReleased = true;
    this.#columns.values = '';
    if (!this.options) return;
    closeResources(this.options.copy?.resources);
    this.options.copy = undefined;
  }
}
