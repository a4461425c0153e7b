import { LEAF, LONG_LIST, TEXT } from '../../common/patch.js';
import { ChangeCheck } from './change-check.js';
import { areEqualKeys, isFixedByFreezing, isPartSource, readContents } from './contents.js';
import { Layouts } from './layouts.js';
import { areEqualFacts, factsOf } from './leaf-facts.js';
import { Matcher, rowIdOf } from './matcher.js';
import { isPart, Part, standsFor } from './part.js';
import { reach, type SentRecord } from './record.js';
import { Visit } from './visit.js';

function differsFromOld({ old, kind, keys, className, items, start, end, facts }: Visit): boolean {
  if (old?.kind !== kind || kind === TEXT || old.className !== className) return true;
  if (facts) return !areEqualFacts(facts, old.facts!);
  if (items.length !== old.items.length || !areEqualKeys(keys, old.keys)) return true;
  for (let index = start; index < end; index++) {
    const item = items[index];
    if (!Object.is(item instanceof Visit ? item.old : item, old.items[index])) return true;
  }
  return false;
}

/** Marks these visits, and adds to the list and marks each visit that contains a marked one. */
function spreadUp(visits: Visit[], isMarked: (visit: Visit) => boolean, mark: (visit: Visit) => void): void {
  function add(visit: Visit | undefined): void {
    if (!visit || isMarked(visit)) return;
    mark(visit);
    visits.push(visit);
  }

  visits.forEach(mark);
  for (const { parent, otherParents } of visits) {
    add(parent);
    otherParents?.forEach(add);
  }
}

/**
 * Compares a state with the record of what was sent. It first pairs each value with an old part, one level at a time,
 * and then spreads each difference to all that contains it. So neither depth nor cycles need special care.
 */
export class Comparison {
  /** The values that need a new part. The first is the array that holds the state. */
  readonly changed: Visit[];
  readonly #record: SentRecord;
  readonly #check: ChangeCheck;
  readonly #mark: number;
  readonly #visits: Visit[];
  readonly #layouts = new Layouts();
  readonly #visitsBySource = new Map<unknown, Visit>();
  #hasTakeOver = false;

  /** A comparison changes nothing in the record until `makeParts`. With `mustChange`, even an equal state gives a patch. */
  constructor(record: SentRecord, state: unknown, mustChange = false) {
    this.#record = record;
    this.#mark = ++record.lastMark;
    this.#check = new ChangeCheck(record, this.#mark);
    this.#visits = [new Visit([state], record.root, undefined, 0)];
    // The list grows during the loop.
    for (const visit of this.#visits) this.#open(visit);
    this.#findChanged();
    if (mustChange) this.#visits[0]!.isChanged = true;
    this.#findImmutable();
    this.changed = this.#visits.filter(({ isChanged }) => isChanged);
  }

  /** Gives each value that has changed its new part. */
  makeParts(): void {
    for (const visit of this.changed) {
      visit.part = new Part(this.#record.nextId++, visit.kind, visit.isKnown ? visit.old!.handle : undefined);
    }
    for (const { part, source, keys, className, items, start, end } of this.changed) {
      for (let index = start; index < end; index++) {
        const item = items[index];
        if (item instanceof Visit) items[index] = item.part;
      }
      part!.rowId = rowIdOf(source);
      part!.keys = keys;
      part!.className = className;
      part!.items = items;
    }
  }

  /** Enters the parts in the record, each with the value that it stands for. */
  tieParts(): void {
    const record = this.#record;
    for (const { old, isKnown } of this.changed) {
      if (old) old.isReplaced = true;
      if (isKnown) record.untie(old!);
    }
    for (const { part, source, isFrozen, isImmutable } of this.#visits) {
      if (part!.source !== source) record.tie(part!, source);
      part!.wasFrozen = isFrozen;
      part!.isImmutable = isImmutable;
      part!.confirmedIn = record.lastMark;
    }
    if (this.#hasTakeOver) record.lastTakeOver = record.lastMark;
    for (const { part, facts } of this.changed) {
      part!.facts = facts?.map((fact) => (fact instanceof Uint8Array ? fact.slice() : fact));
      record.add(part!);
    }
    record.root = this.#visits[0]!.part;
  }

  #open(visit: Visit): void {
    const { kind, keys, className, items } = readContents(visit.source);
    const { old } = visit;
    visit.kind = kind;
    visit.keys = keys && this.#layouts.share(keys, className);
    visit.className = className;
    visit.items = items;
    if (kind === LEAF) visit.facts = factsOf(visit.source);
    visit.isFrozen = Object.isFrozen(visit.source);
    visit.isImmutable = visit.isFrozen && isFixedByFreezing(visit.source, kind);

    visit.end = items.length;
    if (old && items.length >= LONG_LIST) this.#keepEnds(visit, old.items);

    let matcher: Matcher | undefined;
    for (let position = visit.start; position < visit.end; position++) {
      const source = items[position];
      if (typeof source === 'function') items[position] = undefined;
      if (!isPartSource(source)) continue;
      const known = this.#record.find(source);
      if (known && known.source === source && this.#keeps(visit, known)) {
        items[position] = known;
        continue;
      }
      matcher ??= old && new Matcher(visit, old);
      items[position] =
        this.#visitAgain(source, visit) ??
        this.#visit(new Visit(source, known ?? matcher?.find(source, position), visit, position, !!known));
    }
  }

  /** The ends of a long list are most often as they were, and this is much quicker than a lookup for each item. */
  #keepEnds(visit: Visit, before: unknown[]): void {
    const { items } = visit;
    const most = Math.min(items.length, before.length);
    visit.start = this.#keepRun(visit, before, 0, 0, 1, most);
    visit.end -= this.#keepRun(visit, before, items.length - 1, before.length - 1, -1, most - visit.start);
  }

  /** Puts the old items in place of the values that they stand for, up to the first that differs. Returns how many. */
  #keepRun(visit: Visit, before: unknown[], at: number, from: number, step: number, most: number): number {
    const { items } = visit;
    let count = 0;
    for (; count < most; count++, at += step, from += step) {
      const item = before[from];
      if (!standsFor(item, items[at]) || (isPart(item) && !this.#keeps(visit, item))) break;
      items[at] = item;
    }
    return count;
  }

  /** Whether that part, of a value within the visit's source, can stay as it is. */
  #keeps(visit: Visit, part: Part): boolean {
    if (part.kind !== TEXT && !this.#check.isUnchanged(part)) return false;
    if (!part.isImmutable) visit.isImmutable = false;
    return true;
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

  #findChanged(): void {
    const isChanged = (visit: Visit): boolean => visit.isChanged;
    const markChanged = (visit: Visit): void => void (visit.isChanged = true);
    spreadUp(this.#visits.filter(differsFromOld), isChanged, markChanged);
    // The first visit is of an array that only holds the state.
    const equalCopies = this.#visits.filter(
      ({ isChanged, isKnown, parent }) => !isChanged && !isKnown && parent,
    );
    if (!equalCopies.length) return;
    this.#markUsed();
    spreadUp(
      equalCopies.filter((copy) => !this.#takeOver(copy.old!)),
      isChanged,
      markChanged,
    );
  }

  /** Marks the parts whose own sources are in the state, also within the values that were skipped. */
  #markUsed(): void {
    const mark = this.#mark;
    const walk = ++this.#record.lastMark;
    for (const { old, isKnown, items } of this.#visits) {
      if (isKnown) old!.usedIn = mark;
      for (const item of items) {
        if (!isPart(item) || item instanceof Visit) continue;
        for (const part of reach(item, walk)) {
          part.usedIn = mark;
          part.confirmedIn = walk;
        }
      }
    }
  }

  /**
   * Two values of the store must not become one object on the page. So a copy may take over a part only if no other
   * copy has, and if the original has left the state.
   */
  #takeOver(part: Part): boolean {
    if (part.usedIn === this.#mark) return false;
    part.usedIn = this.#mark;
    this.#hasTakeOver = true;
    return true;
  }

  #findImmutable(): void {
    const isMutable = (visit: Visit): boolean => !visit.isImmutable;
    const markMutable = (visit: Visit): void => void (visit.isImmutable = false);
    const isWithinFrozen = ({ parent, otherParents }: Visit): boolean =>
      !!parent?.isImmutable || !!otherParents;
    const mutable = this.#visits.filter((visit) => !visit.isImmutable && isWithinFrozen(visit));
    spreadUp(mutable, isMutable, markMutable);
  }
}
