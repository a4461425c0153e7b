import type { Clock } from '../../../common/clock.js';
import { Comparison } from './comparison.js';
import { type OutgoingSlice, PatchWriter } from './encode.js';
import { copyLeaves } from './leaves.js';
import { SentRecord } from './record.js';

/** Turns the states of one store into patches for one page. */
export class Differ {
  readonly record = new SentRecord();
  readonly #name: string;
  readonly #clock: Clock;
  readonly #post: (slices: OutgoingSlice[]) => void;

  constructor(name: string, clock: Clock, post: (slices: OutgoingSlice[]) => void) {
    this.#name = name;
    this.#clock = clock;
    this.#post = post;
  }

  /** Posts the slices that take the page to `state`, if any. If the state cannot be read, the record is as it was. */
  send(state: unknown, mustChange = false): void {
    const { record } = this;
    const comparison = new Comparison(record, state, mustChange);
    const { changed } = comparison;
    const leaves = copyLeaves(this.#name, changed);

    const writer = new PatchWriter(record);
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
  }

  /** Tells the page what to let go of, if anything. */
  sweep(): void {
    const writer = new PatchWriter(this.record);
    writer.columns.released = this.record.sweep(this.#clock.now());
    this.#post(writer.toSlices([]));
  }
}
