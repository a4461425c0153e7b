/** One part that stays keeps a page of this length alive, so a page is short. */
const PAGE_LENGTH = 64;

interface Page {
  readonly parts: unknown[];
  count: number;
}

const pageNumberOf = (id: number): number => Math.floor(id / PAGE_LENGTH);

function missingPart(id: number): never {
  throw new RangeError(`A patch refers to part ${id}, which the page does not have.`);
}

/** The parts that the page has, by number. Numbers come in rows, so pages fill several times faster than a `Map` does. */
export class PartTable {
  readonly #pages = new Map<number, Page>();

  get(id: number): unknown {
    return this.find(id) ?? missingPart(id);
  }

  find(id: number): unknown {
    return this.#pages.get(pageNumberOf(id))?.parts[id % PAGE_LENGTH];
  }

  /** Visits each part from `firstId` on. */
  forEach(firstId: number, visit: (part: unknown, id: number) => void): void {
    for (const [number, { parts }] of this.#pages) {
      const start = number * PAGE_LENGTH;
      for (let at = Math.max(0, firstId - start); at < PAGE_LENGTH; at++) {
        if (parts[at] !== undefined) visit(parts[at], start + at);
      }
    }
  }

  add(id: number, part: unknown): void {
    let page = this.#pages.get(pageNumberOf(id));
    if (!page) {
      page = { parts: new Array(PAGE_LENGTH), count: 0 };
      this.#pages.set(pageNumberOf(id), page);
    }
    page.parts[id % PAGE_LENGTH] = part;
    page.count++;
  }

  delete(id: number): void {
    const page = this.#pages.get(pageNumberOf(id));
    if (page?.parts[id % PAGE_LENGTH] === undefined) return;
    page.parts[id % PAGE_LENGTH] = undefined;
    if (--page.count === 0) this.#pages.delete(pageNumberOf(id));
  }
}
