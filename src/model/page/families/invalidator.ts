import type { Revision } from '../../common/invalidation.js';
import type { Exposed, Outdated } from '../../common/protocol.js';
import type { Notifier } from '../state/notifier.js';
import type { Transitions } from '../state/transitions.js';
import type { Families } from './families.js';
import type { Seeds } from './seeds.js';

interface InvalidatorParts {
  families: Families;
  seeds: Seeds;
  notifier: Notifier;
  transitions: Transitions;
}

/** What the page does when its worker reloads a family. */
export class Invalidator {
  /** The revision of the last reload which the page has acted on. It is missing until a worker has exposed its models. */
  latest: Revision | undefined;
  readonly #parts: InvalidatorParts;

  constructor(parts: InvalidatorParts) {
    this.#parts = parts;
  }

  receive(outdated: Outdated): void {
    this.latest = { worker: this.latest!.worker, revision: outdated.revision };
    this.#parts.transitions.run(() => this.#invalidate(outdated));
  }

  /** Acts on what the page has missed since its last session. Call it within a transition. */
  catchUp({ history }: Exposed): void {
    const known = this.latest;
    this.latest = history && { worker: history.worker, revision: history.revision };
    if (!history || !known) return;
    const since = history.worker === known.worker ? known.revision : 0;
    for (const missed of history.invalidations.filter(({ revision }) => revision > since))
      this.#invalidate(missed);
  }

  #invalidate(outdated: Outdated): void {
    const { families, seeds, notifier, transitions } = this.#parts;
    seeds.noteOutdated(outdated);
    for (const instance of families.instancesOf(outdated.family, outdated.key)) instance.reload();
    transitions.afterwards(() => notifier.flush());
  }
}
