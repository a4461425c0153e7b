import { LEAF, LONG_LIST, TEXT } from '../../common/patch.js';
import { areEqualFacts, areEqualKeys, factsOf, isPartSource, readContents } from './contents.js';
import { Matcher, rowIdOf } from './matcher.js';
import { isPart, Part, standsFor } from './part.js';
import type { SentRecord } from './record.js';
import { Visit } from './visit.js';

function differsFromOld({ old, kind, keys, items, facts }: Visit): boolean {
  if (old?.kind !== kind || kind === TEXT) return true;
  if (facts) return !areEqualFacts(facts, old.facts!);
  if (items.length !== old.items.length || !areEqualKeys(keys, old.keys)) return true;
  for (let index = 0; index < items.length; index++) {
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
  readonly #trustsIdentity: boolean;
  readonly #mark: number;
  readonly #visits: Visit[];
  readonly #visitsBySource = new Map<unknown, Visit>();

  /** With `trustsIdentity`, a value that was sent before is not looked into. It changes nothing until `commit`. */
  constructor(record: SentRecord, state: unknown, trustsIdentity: boolean) {
    this.#record = record;
    this.#trustsIdentity = trustsIdentity;
    this.#mark = ++record.lastMark;
    this.#visits = [new Visit([state], record.root, undefined, 0)];
    // The list grows during the loop.
    for (const visit of this.#visits) this.#open(visit);
    this.#spreadChanges();
    this.changed = this.#visits.filter(({ isChanged }) => isChanged);
  }

  /** Enters the new parts in the record. */
  commit(): void {
    const record = this.#record;
    for (const visit of this.changed) {
      const { old, source } = visit;
      if (old) old.isReplaced = true;
      if (visit.isKnown) old!.source = undefined;
      visit.part = new Part(record.nextId++, visit.kind);
      visit.part.rowId = rowIdOf(source);
    }
    for (const { part, source } of this.#visits) {
      if (part!.source !== source) record.tie(part!, source);
    }
    for (const { part, keys, items, facts } of this.changed) {
      for (let index = 0; index < items.length; index++) {
        const item = items[index];
        if (item instanceof Visit) items[index] = item.part;
      }
      part!.keys = keys;
      part!.items = items;
      part!.facts = facts?.map((fact) => (fact instanceof Uint8Array ? fact.slice() : fact));
      record.add(part!);
    }
    record.root = this.#visits[0]!.part;
  }

  #open(visit: Visit): void {
    const { kind, keys, items } = readContents(visit.source);
    const { old } = visit;
    visit.kind = kind;
    visit.keys = keys;
    visit.items = items;
    if (kind === LEAF) visit.facts = factsOf(visit.source);

    let start = 0;
    let end = items.length;
    // The ends of a long list are most often as they were, and this is much quicker than a lookup for each item.
    if (this.#trustsIdentity && old && end >= LONG_LIST) {
      const shift = old.items.length - end;
      while (start < end && this.#keep(items, start, old.items[start])) start++;
      while (start < end && this.#keep(items, end - 1, old.items[end - 1 + shift])) end--;
    }

    let matcher: Matcher | undefined;
    for (let position = start; position < end; position++) {
      const source = items[position];
      if (typeof source === 'function') items[position] = undefined;
      if (!isPartSource(source)) continue;
      const known = this.#record.bySource.get(source);
      if (known) known.sourceSeenIn = this.#mark;
      if (known && (this.#trustsIdentity || known.kind === TEXT)) {
        items[position] = known;
        continue;
      }
      matcher ??= old && new Matcher(visit, old);
      items[position] =
        this.#visitAgain(source, visit) ??
        this.#visit(
          new Visit(source, known ?? this.#claim(matcher?.find(source, position)), visit, position),
        );
    }
  }

  #keep(items: unknown[], position: number, oldItem: unknown): boolean {
    if (!standsFor(oldItem, items[position])) return false;
    if (isPart(oldItem)) oldItem.sourceSeenIn = this.#mark;
    items[position] = oldItem;
    return true;
  }

  /** Two values of the store must not become one object on the page, so a part is matched only once. */
  #claim(part: Part | undefined): Part | undefined {
    if (!part || part.matchedIn === this.#mark) return undefined;
    part.matchedIn = this.#mark;
    return part;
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
      // A copy cannot take the part of an original that is still in the state.
      const isSecondCopy = !visit.isKnown && visit.old?.sourceSeenIn === this.#mark;
      if (differs || isSecondCopy) noteChanged(visit);
    }
    for (const { parent, otherParents } of changed) {
      noteChanged(parent);
      otherParents?.forEach(noteChanged);
    }
  }
}
