export interface InLane<Item> {
  readonly priority: number;
  previous: Item | undefined;
  next: Item | undefined;
}

interface Lane<Item> {
  readonly priority: number;
  head: Item;
  tail: Item;
}

/**
 * One first-in, first-out lane for each priority in use. Items carry their own links, so one can leave from
 * the middle at no cost, and is in one `Lanes` at a time.
 */
export class Lanes<Item extends InLane<Item>> {
  /** Lowest priority first. None is empty. */
  readonly #lanes: Lane<Item>[] = [];

  /** The oldest of the highest priority: the next to run. */
  get first(): Item | undefined {
    return this.#lanes.at(-1)?.head;
  }

  /** The oldest of the lowest priority: the next to be evicted. */
  get victim(): Item | undefined {
    return this.#lanes[0]?.head;
  }

  /** The oldest of each priority. */
  heads(): Item[] {
    return this.#lanes.map((lane) => lane.head);
  }

  /** A copy, so that items may leave while it is walked. */
  all(): Item[] {
    const items: Item[] = [];
    for (const { head } of this.#lanes) {
      for (let item: Item | undefined = head; item; item = item.next) items.push(item);
    }
    return items;
  }

  add(item: Item): void {
    const { priority } = item;
    const index = this.#indexOf(priority);
    const lane = this.#lanes[index];
    if (lane?.priority === priority) {
      item.previous = lane.tail;
      lane.tail.next = item;
      lane.tail = item;
    } else {
      this.#lanes.splice(index, 0, { priority, head: item, tail: item });
    }
  }

  remove(item: Item): void {
    const { previous, next } = item;
    const index = this.#indexOf(item.priority);
    const lane = this.#lanes[index]!;
    item.previous = undefined;
    item.next = undefined;
    if (previous) previous.next = next;
    else lane.head = next!;
    if (next) next.previous = previous;
    else if (previous) lane.tail = previous;
    else this.#lanes.splice(index, 1);
  }

  /** Where the lane of this priority is, or belongs. */
  #indexOf(priority: number): number {
    let low = 0;
    let high = this.#lanes.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#lanes[middle]!.priority < priority) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
