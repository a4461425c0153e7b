import { isPart, type Part } from './part.js';
import type { SentRecord } from './record.js';

/** A getter may throw, as that of a node which has left its tree. The comparison meets that error again if it matters. */
function isIntact(part: Part): boolean {
  try {
    return part.isIntact();
  } catch {
    return false;
  }
}

/**
 * Tells, for one comparison, whether a value that was sent before is still as it was. It skips what is deeply frozen,
 * and reads all else. That is several times quicker than comparing, as it pairs nothing and looks nothing up.
 */
export class ChangeCheck {
  readonly #mark: number;
  readonly #lastTakeOver: number;
  /** The parts of the current check. The array is used again, as most checks are of one small row. */
  readonly #reached: Part[] = [];

  constructor(record: SentRecord, mark: number) {
    this.#mark = mark;
    this.#lastTakeOver = record.lastTakeOver;
  }

  isUnchanged(part: Part): boolean {
    if (this.#isConfirmed(part)) return true;
    if (part.refutedIn !== this.#mark) this.#check(part);
    return part.refutedIn !== this.#mark;
  }

  /** A frozen part that was out of the state at a take-over may hold a part that stands for another value now. */
  #isConfirmed({ isImmutable, confirmedIn }: Part): boolean {
    return confirmedIn === this.#mark || (isImmutable && confirmedIn >= this.#lastTakeOver);
  }

  /** Confirms or refutes `start`, and each part within it. */
  #check(start: Part): void {
    const [mark, reached] = [this.#mark, this.#reached];
    let refuted: Part[] | undefined;
    let count = 1;
    reached[0] = start;
    start.confirmedIn = mark;
    for (let index = 0; index < count; index++) {
      const part = reached[index]!;
      let isRefuted = !isIntact(part);
      for (const item of part.items) {
        if (!isPart(item) || this.#isConfirmed(item)) continue;
        if (item.refutedIn === mark) {
          isRefuted = true;
        } else {
          item.confirmedIn = mark;
          reached[count++] = item;
        }
      }
      if (isRefuted) (refuted ??= []).push(part);
    }
    if (refuted) this.#refuteWithParents(refuted, reached.slice(0, count));
  }

  #refuteWithParents(refuted: Part[], reached: Part[]): void {
    const parentsOf = new Map<Part, Part[]>();
    for (const part of reached) {
      for (const item of part.items) {
        if (!isPart(item)) continue;
        const parents = parentsOf.get(item);
        if (parents) parents.push(part);
        else parentsOf.set(item, [part]);
      }
    }
    // The list grows during the loop.
    for (const part of refuted) {
      if (part.refutedIn === this.#mark) continue;
      part.refutedIn = this.#mark;
      part.confirmedIn = 0;
      for (const parent of parentsOf.get(part) ?? []) refuted.push(parent);
    }
  }
}
