import type { Exposed, Outdated } from '../../common/protocol.js';

/** How far a page has followed its worker's reloads and resets. */
export class Revisions {
  /** That of the last outdating which the page has acted on. */
  latest = 0;
  #worker: string | undefined;
  #wasAway = false;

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

  /** The next worker counts as the first. */
  forgetWorker(): void {
    this.#worker = undefined;
  }
}
