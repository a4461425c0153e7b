import type { Clock } from '../../../common/clock.js';
import { OBJECT } from '../../common/patch.js';
import { Comparison } from './comparison.js';
import { type OutgoingSlice, PatchWriter } from './encode.js';
import { copyLeaves } from './leaves.js';
import { SentRecord } from './record.js';
import type { Visit } from './visit.js';

function classOf({ kind, source }: Visit): string | undefined {
  const prototype = kind === OBJECT ? (Object.getPrototypeOf(source) as object | null) : null;
  return prototype && Object.getPrototypeOf(prototype) ? prototype.constructor?.name : undefined;
}

/** Turns the states of one store into patches for one page. */
export class Differ {
  readonly record = new SentRecord();
  readonly #name: string;
  readonly #clock: Clock;
  readonly #post: (slices: OutgoingSlice[]) => void;
  readonly #warn: (message: string) => void;

  constructor(
    name: string,
    clock: Clock,
    post: (slices: OutgoingSlice[]) => void,
    warn: (message: string) => void,
  ) {
    this.#name = name;
    this.#clock = clock;
    this.#post = post;
    this.#warn = warn;
  }

  /** Posts the slices that take the page to `state`, if any. If the state cannot be read, the record is as it was. */
  send(state: unknown, isDebugging: boolean): void {
    const { record } = this;
    const comparison = new Comparison(record, state);
    const { changed } = comparison;
    const leaves = copyLeaves(this.#name, changed);

    const writer = new PatchWriter(record.nextId);
    comparison.makeParts();
    for (const visit of changed) writer.write(visit);
    if (writer.needsSeveralSlices) {
      // The page builds the state meanwhile, which is worth one more message.
      this.#post(writer.toSlices(leaves));
      comparison.tieParts();
      if (record.needsSweep) this.sweep();
    } else {
      comparison.tieParts();
      if (record.needsSweep) writer.columns.released = record.sweep(this.#clock.now());
      this.#post(writer.toSlices(leaves));
    }
    if (isDebugging) this.#warnOfClasses(changed);
  }

  /** Tells the page what to let go of, if anything. */
  sweep(): void {
    const writer = new PatchWriter(this.record.nextId);
    writer.columns.released = this.record.sweep(this.#clock.now());
    this.#post(writer.toSlices([]));
  }

  #warnOfClasses(changed: Visit[]): void {
    for (const name of new Set(changed.map(classOf))) {
      if (name)
        this.#warn(`An instance of ${name} will arrive without its methods. Keep plain data in a state.`);
    }
  }
}
