import { randomId } from '../../../common/random-id.js';
import { origins } from '../../../common/state/origins.js';
import { isPart, type Part } from './part.js';

/** How long a part that has left the state is kept, in case it returns. */
export const SPARE_MS = 10_000;
/** Less than this is not worth a sweep before the worker is idle. */
const MIN_GROWTH = 10_000;

/** Marks `start` and all that it contains. Returns the parts that did not have the mark yet. */
export function reach(start: Part | undefined, mark: number): Part[] {
  if (!start || start.reachedIn === mark) return [];
  start.reachedIn = mark;
  const reached = [start];
  for (const { items } of reached) {
    for (const item of items) {
      if (!isPart(item) || item.reachedIn === mark) continue;
      item.reachedIn = mark;
      reached.push(item);
    }
  }
  return reached;
}

/** An adapter makes a new copy of an object at each change, and all those copies count as that one object. */
const identityOf = (source: unknown): unknown => origins.get(source as object) ?? source;

/** All parts that one page has of one store: the parts of the state, and some that have left the state. */
export class SentRecord {
  /** No other record of any worker has it, so a row of an earlier record finds no wrong object. */
  readonly id = randomId();
  /** An array that holds the state. */
  root: Part | undefined;
  nextId = 0;
  /** Each comparison and each walk takes a new number, with which it marks parts. */
  lastMark = 0;
  /** The mark at which a copy has last taken over the part of its original. All of the state was confirmed then. */
  lastTakeOver = 0;
  /** Whether parts that have left the state are kept. */
  hasSpares = false;
  readonly bySource = new Map<unknown, Part>();
  /** The latest part of each object that has changed in place, by handle. */
  readonly #successors = new Map<number, Part>();
  /** In the order of their numbers. */
  #held: Part[] = [];
  #largestWeight = MIN_GROWTH;
  /** The weight that was added since the last sweep. */
  #growth = 0;

  get needsSweep(): boolean {
    return this.#growth > this.#largestWeight;
  }

  find(source: unknown): Part | undefined {
    return this.bySource.get(identityOf(source));
  }

  findByHandle(handle: number): Part | undefined {
    const successor = this.#successors.get(handle);
    if (successor) return successor;
    const held = this.#held;
    let [low, high] = [0, held.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (held[middle]!.id < handle) low = middle + 1;
      else high = middle;
    }
    return held[low]?.id === handle ? held[low] : undefined;
  }

  add(part: Part): void {
    if (part.handle !== part.id) this.#successors.set(part.handle, part);
    this.#held.push(part);
    this.#growth += part.weight;
  }

  /** Makes `part` the record of `source`, in place of any other. */
  tie(part: Part, source: unknown): void {
    this.untie(part);
    part.source = source;
    this.bySource.set(identityOf(source), part);
  }

  untie(part: Part): void {
    if (part.source !== undefined) this.bySource.delete(identityOf(part.source));
    part.source = undefined;
  }

  /**
   * Lets go of what has left the state, and returns those parts' numbers. What left last is kept for a while, up to
   * the weight of the largest state so far.
   */
  sweep(now: number): number[] {
    const mark = ++this.lastMark;
    let stateWeight = 0;
    for (const part of reach(this.root, mark)) {
      part.leftAt = undefined;
      part.isReplaced = false;
      stateWeight += part.weight;
    }
    this.#largestWeight = Math.max(this.#largestWeight, stateWeight);
    this.#growth = 0;
    this.#markSpares(mark, now);

    const held: Part[] = [];
    const released: number[] = [];
    for (const part of this.#held) {
      if (part.reachedIn === mark) {
        held.push(part);
      } else {
        released.push(part.id);
        this.untie(part);
        if (part.handle !== part.id && this.#successors.get(part.handle) === part)
          this.#successors.delete(part.handle);
      }
    }
    this.#held = held;
    return released;
  }

  #markSpares(mark: number, now: number): void {
    const candidates = this.#held.filter((part) => part.reachedIn !== mark && !part.isReplaced);
    for (const part of candidates) part.leftAt ??= now;
    candidates.sort((first, second) => second.leftAt! - first.leftAt!);
    let weight = 0;
    for (const candidate of candidates) {
      if (weight >= this.#largestWeight || Math.abs(now - candidate.leftAt!) >= SPARE_MS) break;
      for (const part of reach(candidate, mark)) weight += part.weight;
    }
    this.hasSpares = weight > 0;
  }
}
