import { declarationOf } from '../arguments/classes.js';
import { type Origin, origins } from '../state/origins.js';
import type { Cancel } from '../timer.js';
import { createEmpty, fill, type Level, type LevelKind } from './levels.js';

/** One object, list or map of a store, with its latest copy. */
export class CopyNode implements Level, Origin {
  /** The store's own object. In Vue, that is the proxy which observes most. */
  value: object;
  kind: LevelKind = 'array';
  /** As last read. A `CopyNode` stands for each item that has a level. */
  items: unknown[] = [];
  copy: object | undefined = undefined;
  stopTracking: Cancel | undefined = undefined;
  /** The one node that holds this one, as is usual. Or else each such node, with the number of places in it. */
  #parents: CopyNode | Map<CopyNode, number> | undefined = undefined;

  constructor(value: object) {
    this.value = value;
  }

  get parents(): IterableIterator<CopyNode> {
    if (this.#parents instanceof Map) return this.#parents.keys();
    return (this.#parents ? [this.#parents] : []).values();
  }

  hasParent(parent: CopyNode): boolean {
    return this.#parents instanceof Map ? this.#parents.has(parent) : this.#parents === parent;
  }

  addParent(parent: CopyNode): void {
    if (!this.#parents) return void (this.#parents = parent);
    if (!(this.#parents instanceof Map)) this.#parents = new Map([[this.#parents, 1]]);
    this.#parents.set(parent, (this.#parents.get(parent) ?? 0) + 1);
  }

  removeParent(parent: CopyNode): void {
    if (!(this.#parents instanceof Map)) return void (this.#parents = undefined);
    const places = this.#parents.get(parent)! - 1;
    if (places) this.#parents.set(parent, places);
    else this.#parents.delete(parent);
  }
}

export const copyOf = (item: unknown): unknown => (item instanceof CopyNode ? item.copy : item);

/** Gives each of these nodes a new, frozen copy. All copies are made before any is filled, as they may form a cycle. */
export function renewCopies(nodes: Set<CopyNode>): void {
  for (const node of nodes) {
    node.copy = node.kind === 'converted' ? node.value : createEmpty(node.kind, node.items.length);
  }
  for (const node of nodes) {
    if (node.kind === 'converted') continue;
    const copy = node.copy!;
    fill(copy, node, copyOf);
    const prototype = node.kind === 'object' && declarationOf(node.value)?.prototype;
    if (prototype) Object.setPrototypeOf(copy, prototype);
    origins.set(Object.freeze(copy), node);
  }
}
