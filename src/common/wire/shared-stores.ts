// Settings change outside the link. So a message names the stores that its thread has written since the last one, and the
// other thread reads those before it handles that message. Only names cross, as a port may lead to another origin.

/** One open copy of a store. */
export interface StoreCopy {
  readonly id: string;
  /** Resolves when it has all that was committed before. It never rejects. */
  refresh(): Promise<void>;
  /** Gives a promise for each of its writes that is not committed yet. */
  pendingWrites(): Promise<void>[];
}

export const storeCopies = /* @__PURE__ */ new Set<StoreCopy>();

/** For each store, the number of this thread's last write to it. */
const lastWrites = /* @__PURE__ */ new Map<string, number>();
let writeCount = 0;

export function noteWrite(id: string): void {
  lastWrites.set(id, ++writeCount);
}

export const countWrites = (): number => writeCount;

/** The stores that this thread has written since it had made `count` writes, if any. */
export function storesWrittenSince(count: number): string[] | undefined {
  if (count === writeCount) return undefined;
  return [...lastWrites].filter(([, number]) => number > count).map(([id]) => id);
}

/** Returns nothing if this thread has no copy of those stores. */
export function refreshStores(ids: unknown): Promise<unknown> | undefined {
  if (!Array.isArray(ids)) return undefined;
  const copies = [...storeCopies].filter(({ id }) => ids.includes(id));
  return copies.length ? Promise.all(copies.map((copy) => copy.refresh())) : undefined;
}

export const pendingWrites = (): Promise<void>[] => [...storeCopies].flatMap((copy) => copy.pendingWrites());
