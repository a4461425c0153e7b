import { isObject } from '../../../common/checks/shapes.js';
import type { Exposed, Outdated } from '../../common/protocol.js';

/** What a seed can be for. */
interface Seeded {
  /** How often it has been reloaded or reset. */
  readonly outdatings: number;
}

/** How far a page has followed its worker's reloads and resets, and which seeds date from before one. */
export class Revisions {
  /** That of the last outdating which the page has acted on. */
  latest = 0;
  #worker: string | undefined;
  #wasAway = false;
  /** For each seed, the instance that was given it first, and how often that one had been outdated by then. */
  #offers = new WeakMap<object, { instance: Seeded; outdatings: number }>();

  /** The page hears nothing until its next session. */
  noteAway(): void {
    this.#wasAway = true;
  }

  /** Call it at the start of each session. Returns what the page has missed since its last. */
  findMissed({ history, families }: Exposed): Outdated[] {
    const [knownWorker, known, wasAway] = [this.#worker, this.latest, this.#wasAway];
    this.#worker = history?.worker;
    this.latest = history?.revision ?? 0;
    this.#wasAway = false;
    if (!history || knownWorker === undefined) return [];
    if (history.worker === knownWorker) return history.outdatings.filter(({ revision }) => revision > known);
    if (!wasAway) return history.outdatings;
    // The last worker has taken its history with it, and that may have had a sign-out.
    return families.map((family) => ({ kind: 'outdated', family, revision: 0, isReset: true }));
  }

  /** A component passes its seed in each render, and a router's cache at each visit. That does not make it new. */
  isFresh(seed: unknown, instance: Seeded): boolean {
    if (!isObject(seed)) return true;
    const offer = this.#offers.get(seed) ?? { instance, outdatings: instance.outdatings };
    this.#offers.set(seed, offer);
    return offer.outdatings === offer.instance.outdatings;
  }

  wipeForTest(): void {
    this.#worker = undefined;
    this.#offers = new WeakMap();
  }
}
