interface Node<Item> {
  readonly item: Item;
  position: number;
  major: number;
  minor: number;
}

function comesBefore(a: Node<unknown>, b: Node<unknown>): boolean {
  return a.major < b.major || (a.major === b.major && a.minor < b.minor);
}

/** A binary heap in which any item can be moved or taken out. The first has the lowest `major`, then `minor`. */
export class Heap<Item> {
  readonly #nodes: Node<Item>[] = [];
  readonly #nodeOf = new Map<Item, Node<Item>>();

  get first(): Item | undefined {
    return this.#nodes[0]?.item;
  }

  /** In no particular order. */
  items(): Item[] {
    return [...this.#nodeOf.keys()];
  }

  has(item: Item): boolean {
    return this.#nodeOf.has(item);
  }

  /** Adds the item, or moves it to its new rank. */
  place(item: Item, major: number, minor = 0): void {
    let node = this.#nodeOf.get(item);
    if (!node) {
      node = { item, position: this.#nodes.length, major, minor };
      this.#nodes.push(node);
      this.#nodeOf.set(item, node);
    }
    node.major = major;
    node.minor = minor;
    this.#sift(node);
  }

  delete(item: Item): void {
    const node = this.#nodeOf.get(item);
    if (!node) return;
    const last = this.#nodes.at(-1)!;
    this.#swap(node, last);
    this.#nodeOf.delete(item);
    this.#nodes.pop();
    if (last !== node) this.#sift(last);
  }

  #sift(node: Node<Item>): void {
    const nodes = this.#nodes;
    while (node.position > 0) {
      const parent = nodes[(node.position - 1) >> 1]!;
      if (!comesBefore(node, parent)) break;
      this.#swap(node, parent);
    }
    for (let left = 2 * node.position + 1; left < nodes.length; left = 2 * node.position + 1) {
      const right = left + 1;
      const takesRight = right < nodes.length && comesBefore(nodes[right]!, nodes[left]!);
      const child = nodes[takesRight ? right : left]!;
      if (!comesBefore(child, node)) break;
      this.#swap(node, child);
    }
  }

  #swap(a: Node<Item>, b: Node<Item>): void {
    const { position } = a;
    a.position = b.position;
    b.position = position;
    this.#nodes[a.position] = a;
    this.#nodes[b.position] = b;
  }
}
