import type { Moment } from '../../common/outdating.js';
import type { Exposed, Outdated } from '../../common/protocol.js';

/** How far a page has followed its worker's reloads and resets. */
export class Revisions {
  /** That of the last one which the page has acted on. There is none before a worker has exposed its models. */
  latest: Moment | undefined;
  #wasAway = false;

  /** The page hears nothing until its next session. */
  noteAway(): void {
    this.#wasAway = true;
  }

  /** Call it at the start of each session. Returns what the page has missed since its last. */
  findMissed({ history, families }: Exposed): Outdated[] {
    const [known, wasAway] = [this.latest, this.#wasAway];
    this.latest = history && { worker: history.worker, revision: history.revision };
    this.#wasAway = false;
    if (!history || !known) return [];
    if (history.worker === known.worker)
      return history.outdatings.filter(({ revision }) => revision > known.revision);
    if (!wasAway) return history.outdatings;
    // The last worker has taken its history with it, and that may have had a sign-out.
    return families.map((family) => ({ kind: 'outdated', family, revision: 0, isReset: true }));
  }
}
