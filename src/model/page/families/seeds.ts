import { isObject } from '../../../common/checks/shapes.js';
import { hasInvalidated, type Invalidation, withInvalidation } from '../../common/invalidation.js';
import type { Outdated } from '../../common/protocol.js';

/**
 * Knows which seeds date from before a reload or a reset. The page numbers reloads and resets itself, as a seed
 * outlasts a worker.
 */
export class Seeds {
  readonly #invalidations = new Map<string, Invalidation[]>();
  #revision = 0;
  /** No seed from before this revision is fresh. */
  #earliest = 0;
  /** For each seed, the revision at which the page first saw it. */
  #firstSeen = new WeakMap<object, number>();

  noteOutdated({ family, key }: Outdated): void {
    const invalidation = { revision: ++this.#revision, key };
    this.#invalidations.set(family, withInvalidation(this.#invalidations.get(family) ?? [], invalidation));
  }

  invalidateAll(): void {
    this.#earliest = ++this.#revision;
    this.#invalidations.clear();
  }

  /** A component passes its seed in each render, and a router's cache at each visit. That does not make the seed new. */
  isFresh(seed: unknown, family: string, keyText: string): boolean {
    if (!isObject(seed)) return true;
    const firstSeen = this.#firstSeen.get(seed) ?? this.#revision;
    this.#firstSeen.set(seed, firstSeen);
    return (
      firstSeen >= this.#earliest &&
      !hasInvalidated(this.#invalidations.get(family) ?? [], keyText, firstSeen)
    );
  }

  forgetAll(): void {
    this.#firstSeen = new WeakMap();
  }
}
