import { type Base, type Changes, overlay, type Stored } from './backend.js';
import type { Replaced, Write } from './write.js';

/** The writes of one commit, each laid over those before it. */
export class WriteBatch {
  readonly changes: Changes = new Map();
  readonly #values: Base;
  /** What overtaken writes have made of values that are replaced already. None of it is stored. */
  readonly #past = new Map<Replaced, Stored | undefined>();
  readonly #replacements: { order: number; key: string; replaced: Replaced }[] = [];

  constructor(committed: Base) {
    this.#values = overlay(committed, this.changes);
  }

  /** The values that come before the write, if it is added next. */
  baseOf({ overtaken }: Write): Base {
    const valueOf = (it: Replaced): Stored | undefined =>
      this.#past.has(it) ? this.#past.get(it) : it.stored;
    return overlay(this.#values, new Map([...overtaken].map(([key, replaced]) => [key, valueOf(replaced)])));
  }

  add({ kind, order, changes, overtaken }: Write): void {
    for (const [key, text] of changes) {
      const past = overtaken.get(key);
      const stored = past ? past.stored : this.#values.stored(key);
      if (past) this.#past.set(past, text);
      else this.changes.set(key, text);
      // An update has not read what an earlier write is yet to do, so that write has to come after it.
      if (kind !== 'update') this.#replacements.push({ order, key, replaced: { stored } });
    }
  }

  /** Call it once the batch is committed, with all unsettled writes of the copy, in order. */
  overtake(unsettled: Write[]): void {
    for (const [replaced, stored] of this.#past) replaced.stored = stored;
    for (const { order, key, replaced } of this.#replacements) {
      for (const write of unsettled) {
        if (write.order > order) break;
        if (!write.overtaken.has(key)) write.overtaken.set(key, replaced);
      }
    }
  }
}

/** The writes that are not held back, and share no key with one before them that is. */
export function findUnhindered(writes: Write[], isHeldBack: (write: Write) => boolean): Write[] {
  const held = new Set<string>();
  const unhindered: Write[] = [];
  for (const write of writes) {
    const { keys } = write;
    const isHindered =
      isHeldBack(write) || (keys === 'all' ? held.size > 0 : keys.some((key) => held.has(key)));
    if (!isHindered) unhindered.push(write);
    else if (keys === 'all') break;
    else for (const key of keys) held.add(key);
  }
  return unhindered;
}
