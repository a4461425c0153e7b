import { concerns } from '../../common/outdating.js';
import type { Exposed, Outdated } from '../../common/protocol.js';
import type { Coalescer } from '../calls/coalescer.js';
import type { Notifier } from '../state/notifier.js';
import type { Transitions } from '../state/transitions.js';
import type { Families } from './families.js';
import type { Revisions } from './revisions.js';

interface OutdaterParts {
  families: Families;
  revisions: Revisions;
  coalescer: Coalescer;
  notifier: Notifier;
  transitions: Transitions;
}

/** What the page does when its worker reloads or resets a family. */
export class Outdater {
  readonly #parts: OutdaterParts;

  constructor(parts: OutdaterParts) {
    this.#parts = parts;
  }

  receive(outdated: Outdated): void {
    this.#parts.revisions.latest = outdated.revision;
    this.#parts.transitions.run(() => this.#outdate(outdated));
  }

  /** Acts on what the page has missed since its last session. Call it within a transition. */
  catchUp(exposed: Exposed): void {
    for (const missed of this.#parts.revisions.findMissed(exposed)) this.#outdate(missed);
  }

  #outdate(outdated: Outdated): void {
    const { families, coalescer, notifier, transitions } = this.#parts;
    const { family, isReset } = outdated;
    if (isReset) coalescer.withdraw(family);
    for (const instance of families.instancesOf(family)) {
      if (!concerns(outdated, instance.keyText)) continue;
      instance.outdate(isReset);
      if (isReset) notifier.noteNews(instance.mirror.listeners);
    }
    transitions.afterwards(() => notifier.flush());
  }
}
