/** Sets of items by a text, with no entry left behind for a set that is empty. */
export class Groups<Item> {
  readonly #groups = new Map<string, Set<Item>>();

  add(name: string, item: Item): void {
    this.#groups.set(name, (this.#groups.get(name) ?? new Set<Item>()).add(item));
  }

  delete(name: string, item: Item): void {
    const group = this.#groups.get(name);
    group?.delete(item);
    if (!group?.size) this.#groups.delete(name);
  }

  get(name: string): Item[] {
    return [...(this.#groups.get(name) ?? [])];
  }
}
