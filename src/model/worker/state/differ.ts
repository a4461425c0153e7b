import type { Clock } from '../../../common/clock.js';
import { OBJECT } from '../../common/patch.js';
import { Comparison, type Trust } from './comparison.js';
import { type OutgoingSlice, PatchWriter } from './encode.js';
import { copyLeaves } from './leaves.js';
import { SentRecord } from './record.js';
import { pathOf, type Visit } from './visit.js';

/** The newer version of a part may have taken over what was equal within it. */
const trustAll: Trust = (part) => !part.isReplaced;

function classOf({ kind, source }: Visit): string | undefined {
  const prototype = kind === OBJECT ? (Object.getPrototypeOf(source) as object | null) : null;
  return prototype && Object.getPrototypeOf(prototype) ? prototype.constructor?.name : undefined;
}

/** Turns the states of one store into patches for one page, and decides how closely to look. */
export class Differ {
  readonly record = new SentRecord();
  readonly #name: string;
  readonly #clock: Clock;
  readonly #post: (slices: OutgoingSlice[]) => void;
  readonly #warn: (message: string) => void;
  /** Where the store was first found to change its state in place. */
  #changedInPlaceAt: string | undefined;
  #hasHadNewState = false;
  /** Whether identity was trusted since the state was last looked at in full. */
  #needsAudit = false;
  #hasFailedAudit = false;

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

  /** A store whose state is always the same object can only change in place. */
  get trustsIdentity(): boolean {
    return this.record.isLarge && this.#hasHadNewState && !this.#changedInPlaceAt && !this.#hasFailedAudit;
  }

  /** Posts the slices that take the page to `state`, if any. If the state cannot be read, the record is as it was. */
  send(state: unknown, isNewState: boolean, isDebugging: boolean): void {
    const { record } = this;
    this.#hasHadNewState ||= isNewState && !!record.root;
    const trust = this.#trust();
    const comparison = new Comparison(record, state, trust);
    const { changed, changedInPlace } = comparison;
    const leaves = copyLeaves(this.#name, changed);
    if (changedInPlace) this.#changedInPlaceAt ??= [this.#name, ...pathOf(changedInPlace)].join('.');
    this.#needsAudit = !!trust;
    this.#hasFailedAudit = false;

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
    if (isDebugging) this.#warnOfSurprises(changed);
  }

  /** Looks for what trusting identity has missed. If there is anything, the next `send` compares in full. */
  passesAudit(): boolean {
    this.#hasFailedAudit ||= this.#needsAudit && !this.record.audit();
    this.#needsAudit = false;
    return !this.#hasFailedAudit;
  }

  /** Tells the page what to let go of, if anything. */
  sweep(): void {
    const writer = new PatchWriter(this.record.nextId);
    writer.columns.released = this.record.sweep(this.#clock.now());
    this.#post(writer.toSlices([]));
  }

  /** An audit is much quicker than a full comparison, and makes that needless unless it fails. */
  #trust(): Trust | undefined {
    if (this.trustsIdentity) return trustAll;
    return this.#changedInPlaceAt || this.#hasFailedAudit ? undefined : this.record.audit();
  }

  #warnOfSurprises(changed: Visit[]): void {
    if (this.#changedInPlaceAt && this.record.isLarge) {
      this.#warn(
        `${this.#changedInPlaceAt} was changed in place. From now on, that large state is compared in full.`,
      );
    }
    for (const name of new Set(changed.map(classOf))) {
      if (name)
        this.#warn(`An instance of ${name} will arrive without its methods. Keep plain data in a state.`);
    }
  }
}
