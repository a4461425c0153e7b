import { isObject } from '../../../common/checks/shapes.js';

/** What a seed can be for. */
interface Seeded {
  /** How often it has been reloaded or reset. */
  readonly outdatings: number;
}

/** Knows which seeds date from before a reload or a reset. */
export class Seeds {
  /** For each seed, the instance that was given it first, and how often that one had been outdated by then. */
  #offers = new WeakMap<object, { instance: Seeded; outdatings: number }>();

  /** A component passes its seed in each render, and a router's cache at each visit. That does not make it new. */
  isFresh(seed: unknown, instance: Seeded): boolean {
    if (!isObject(seed)) return true;
    const offer = this.#offers.get(seed) ?? { instance, outdatings: instance.outdatings };
    this.#offers.set(seed, offer);
    return offer.outdatings === offer.instance.outdatings;
  }

  forgetAll(): void {
    this.#offers = new WeakMap();
  }
}
