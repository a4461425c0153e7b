import type { DropReason } from '../src/common/dispatcher.js';
import type { InLane } from '../src/common/lanes.js';
import type { Signature, WireRun } from '../src/common/protocol.js';
import type { Snapshot } from '../src/common/snapshot.js';
import { isTicketed, type Terms } from './terms.js';

/**
 * Commands of one feature and priority from one millisecond, on their way to one page. They are kept in columns,
 * since an object for each would have to survive until the page acknowledges it, and that costs more in garbage
 * collection than all the rest of a dispatch. A command with terms is a run of its own.
 */
export class Run implements InLane<Run> {
  previous: Run | undefined;
  next: Run | undefined;
  serials: number[] = [];
  codes: number[] = [];
  signatures: Signature[] = [];
  /** All arguments, end to end. Gone once the outbox no longer keeps the run. */
  values: unknown[] | string | undefined = [];
  weight = 0;
  /** Its commands are those from `start` up to `end`. Those before were evicted. */
  start = 0;
  end = 0;
  /** The port behind which a page may have it. */
  postedTo: object | undefined;
  /** Why it was dropped, if it was posted and the page has yet to say whether it has it. */
  doubt: DropReason | undefined;
  /** The doubt that stands for what was evicted from it since it was last posted. */
  evicted: Run | undefined;
  #json = true;

  constructor(
    readonly feature: string,
    readonly priority: number,
    readonly dispatchedAt: number,
    readonly terms?: Terms,
  ) {}

  /** The serial number of its oldest command. */
  get serial(): number {
    return this.serials[this.start]!;
  }

  get lastSerial(): number {
    return this.serials[this.end - 1]!;
  }

  methodAt(index: number): string {
    return this.signatures[this.codes[index]!]![0];
  }

  push(serial: number, method: string, { args, json, weight }: Snapshot): void {
    const { signatures } = this;
    let code = signatures.length - 1;
    while (code >= 0 && (signatures[code]![0] !== method || signatures[code]![1] !== args.length)) code--;
    this.codes.push(code < 0 ? signatures.push([method, args.length]) - 1 : code);
    this.end = this.serials.push(serial);
    // A slot may point into `args` itself.
    if (this.terms) this.values = args;
    else for (const value of args) (this.values as unknown[]).push(value);
    this.weight += weight;
    this.#json &&= json;
  }

  /** A run with no commands yet, and no arguments, to stand for those that are evicted from here on. */
  shadow(): Run {
    const { serials, codes, signatures, start } = this;
    const run = new Run(this.feature, this.priority, this.dispatchedAt);
    return Object.assign(run, {
      serials,
      codes,
      signatures,
      start,
      values: undefined,
      postedTo: this.postedTo,
    });
  }

  /** After this, it takes no more commands. */
  toWire(now: number): WireRun {
    const { feature, priority, start, serials, codes, signatures, terms } = this;
    if (this.#json && typeof this.values !== 'string') this.values = JSON.stringify(this.values);
    const ageMs = Math.max(0, now - this.dispatchedAt);
    const run: WireRun = [feature, priority, ageMs, start, serials, codes, signatures, this.values!];
    if (terms)
      run[8] = [
        terms.sticky,
        terms.coalescingKey,
        terms.expiryMs,
        isTicketed(terms),
        terms.slots,
        terms.stack,
      ];
    return run;
  }
}
