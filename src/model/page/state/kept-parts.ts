import { objectsIn } from './freeze.js';
import { PartTable } from './part-table.js';

/** What the page keeps of one record, from one patch to the next. */
export class KeptParts {
  readonly parts = new PartTable();
  /** The items of each long list but a plain array. Listing those again would double the cost of an edit. */
  readonly items = new PartTable();
  /** Whether any member's getter has thrown so far. */
  hasThrown = false;
  /** The parts that stand for an instance which this thread could not make, with the reason. */
  #unreadable: WeakMap<object, Error> | undefined;

  itemsOf(id: number): unknown[] {
    // V8 slices a frozen array a hundred times slower than it spreads one.
    return (this.items.find(id) as unknown[] | undefined) ?? [...(this.parts.get(id) as unknown[])];
  }

  noteUnreadable(part: object, error: Error): void {
    this.#unreadable ??= new WeakMap();
    this.#unreadable.set(part, error);
  }

  /** Why a state must not be shown, if there is a reason. The worker may since have taken the instance out. */
  findFailure(root: object): Error | undefined {
    const unreadable = this.#unreadable;
    if (!unreadable) return undefined;
    for (const object of objectsIn(root)) if (unreadable.has(object)) return unreadable.get(object);
    return undefined;
  }

  release(id: number): void {
    this.parts.delete(id);
    this.items.delete(id);
  }
}
