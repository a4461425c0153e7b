import { LEAF, LONG_LIST, TEXT } from '../../common/patch.js';
import { areEqualKeys, isPartSource, readContents } from './contents.js';
import { Layouts } from './layouts.js';
import { areEqualFacts, factsOf } from './leaf-facts.js';
import { Matcher, rowIdOf } from './matcher.js';
import { isPart, Part, standsFor } from './part.js';
import type { SentRecord } from './record.js';
import { Visit } from './visit.js';

/** Whether the source of a part, and all within it, may be taken to be as it was sent. */
export type Trust = (part: Part) => boolean;

function differsFromOld({ old, kind, keys, items, start, end, facts }: Visit): boolean {
  if (old?.kind !== kind || kind === TEXT) return true;
  if (facts) return !areEqualFacts(facts, old.facts!);
  if (items.length !== old.items.length || !areEqualKeys(keys, old.keys)) return true;
  for (let index = start; index < end; index++) {
    const item = items[index];
    if (!Object.is(item instanceof Visit ? item.old : item, old.items[index])) return true;
  }
  return false;
}

/**
 * Compares a state with the record of what was sent. It first pairs each value with an old part, one level at a time,
 * and then spreads each difference to all that contains it. So neither depth nor cycles need special care.
 */
export class Comparison {
  /** The values that need a new part. The first is the array that holds the state. */
  readonly changed: Visit[];
  /** A value that was changed in place, if one was found. */
  changedInPlace: Visit | undefined;
  readonly #record: SentRecord;
  readonly #trust: Trust | undefined;
  readonly #mark: number;
  readonly #visits: Visit[];
  readonly #layouts = new Layouts();
  readonly #visitsBySource = new Map<unknown, Visit>();

  /** It changes nothing until `makeParts`. */
  constructor(record: SentRecord, state: unknown, trust: Trust | undefined) {
    this.#record = record;
    this.#trust = trust;
    this.#mark = ++record.lastMark;
    this.#visits = [new Visit([state], record.root, undefined, 0)];
    // The list grows during the loop.
    for (const visit of this.#visits) this.#open(visit);
    this.#spreadChanges();
    this.changed = this.#visits.filter(({ isChanged }) => isChanged);
  }

  /** Gives each value that has changed its new part. */
  makeParts(): void {
    for (const visit of this.changed) visit.part = new Part(this.#record.nextId++, visit.kind);
    for (const { part, source, keys, items, start, end } of this.changed) {
      for (let index = start; index < end; index++) {
        const item = items[index];
        if (item instanceof Visit) items[index] = item.part;
      }
      part!.rowId = rowIdOf(source);
      part!.keys = keys;
      part!.items = items;
    }
  }

  /** Enters the parts in the record, each with the value that it stands for. */
  tieParts(): void {
    const record = this.#record;
    for (const { old, isKnown } of this.changed) {
      if (old) old.isReplaced = true;
      if (isKnown) old!.source = undefined;
    }
    for (const { part, source } of this.#visits) {
      if (part!.source !== source) record.tie(part!, source);
    }
    for (const { part, facts } of this.changed) {
      part!.facts = facts?.map((fact) => (fact instanceof Uint8Array ? fact.slice() : fact));
      record.add(part!);
    }
    record.root = this.#visits[0]!.part;
  }

  #open(visit: Visit): void {
    const { kind, keys, items } = readContents(visit.source);
    const { old } = visit;
    visit.kind = kind;
    visit.keys = keys && this.#layouts.share(keys);
    visit.items = items;
    if (kind === LEAF) visit.facts = factsOf(visit.source);

    visit.end = items.length;
    if (old && items.length >= LONG_LIST && this.#trust?.(old)) this.#keepEnds(visit, old.items);

    let matcher: Matcher | undefined;
    for (let position = visit.start; position < visit.end; position++) {
      const source = items[position];
      if (typeof source === 'function') items[position] = undefined;
      if (!isPartSource(source)) continue;
      const known = this.#record.bySource.get(source);
      if (known) known.sourceSeenIn = this.#mark;
      if (known && (this.#trust?.(known) || known.kind === TEXT)) {
        items[position] = known;
        continue;
      }
      matcher ??= old && new Matcher(visit, old);
      items[position] =
        this.#visitAgain(source, visit) ??
        this.#visit(new Visit(source, known ?? matcher?.find(source, position), visit, position));
    }
  }

  /** The ends of a long list are most often as they were, and this is much quicker than a lookup for each item. */
  #keepEnds(visit: Visit, before: unknown[]): void {
    const { items } = visit;
    const most = Math.min(items.length, before.length);
    visit.start = this.#keepRun(items, before, 0, 0, 1, most);
    visit.end -= this.#keepRun(items, before, items.length - 1, before.length - 1, -1, most - visit.start);
  }

  /** Puts the old items in place of the values that they stand for, up to the first that differs. Returns how many. */
  #keepRun(
    items: unknown[],
    before: unknown[],
    at: number,
    from: number,
    step: number,
    most: number,
  ): number {
    const mark = this.#mark;
    let count = 0;
    for (; count < most; count++, at += step, from += step) {
      const item = before[from];
      if (!standsFor(item, items[at])) break;
      if (isPart(item)) item.sourceSeenIn = mark;
      items[at] = item;
    }
    return count;
  }

  #visit(visit: Visit): Visit {
    this.#visits.push(visit);
    this.#visitsBySource.set(visit.source, visit);
    return visit;
  }

  #visitAgain(source: unknown, parent: Visit): Visit | undefined {
    const visit = this.#visitsBySource.get(source);
    if (visit) (visit.otherParents ??= []).push(parent);
    return visit;
  }

  /**
   * Two values of the store must not become one object on the page. So a copy may take over a part only if no other
   * has, and if the original has left the state.
   */
  #claim({ old, parent }: Visit): boolean {
    if (!old) return true;
    if (old.matchedIn === this.#mark || old.sourceSeenIn === this.#mark || parent?.isSecondCopy) return false;
    old.matchedIn = this.#mark;
    return true;
  }

  #spreadChanges(): void {
    const changed: Visit[] = [];
    function noteChanged(visit: Visit | undefined): void {
      if (!visit || visit.isChanged) return;
      visit.isChanged = true;
      changed.push(visit);
    }

    for (const visit of this.#visits) {
      const differs = differsFromOld(visit);
      if (differs && visit.isWithinKnown) this.changedInPlace ??= visit;
      visit.isSecondCopy = !visit.isKnown && !this.#claim(visit);
      if (differs || visit.isSecondCopy) noteChanged(visit);
    }
    for (const { parent, otherParents } of changed) {
      noteChanged(parent);
      otherParents?.forEach(noteChanged);
    }
  }
}
