import type { PageAddOn } from '../../../page/add-on.js';
import { resetError, type Sender } from '../../common/outdating.js';
import type { Exposed, Outdated } from '../../common/protocol.js';
import type { CallClient } from '../calls/call-client.js';
import type { Notifier } from '../state/notifier.js';
import type { Transitions } from '../state/transitions.js';
import type { Families } from './families.js';
import type { Revisions } from './revisions.js';
import type { Seeds } from './seeds.js';

interface OutdaterParts {
  families: Families;
  revisions: Revisions;
  seeds: Seeds;
  calls: CallClient;
  withdrawCommands: PageAddOn['withdraw'];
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
    const { revisions, transitions } = this.#parts;
    revisions.latest = { worker: revisions.latest!.worker, revision: outdated.revision };
    transitions.run(() => this.#outdate(outdated));
  }

  /** Acts on what the page has missed since its last session. Call it within a transition. */
  catchUp(exposed: Exposed): void {
    for (const missed of this.#parts.revisions.findMissed(exposed)) this.#outdate(missed);
  }

  #outdate(outdated: Outdated): void {
    const { families, seeds, notifier, transitions } = this.#parts;
    const { family, isReset } = outdated;
    seeds.noteOutdated(outdated);
    if (isReset) this.#fence(outdated);
    for (const instance of families.instancesOf(family, outdated.key)) {
      if (isReset) notifier.noteNews(instance.mirror.listeners);
      if (isReset) instance.reset();
      else instance.reload();
    }
    transitions.afterwards(() => notifier.flush());
  }

  /** Stops all that is on its way from the old view-models. The worker refuses what is on its way to them. */
  #fence({ family, revision, lastCall = 0 }: Outdated): void {
    const { calls, revisions, transitions, withdrawCommands } = this.#parts;
    const worker = revisions.latest?.worker;
    const isOlder = (sender: Partial<Sender>): boolean =>
      sender.family === family && (sender.worker !== worker || sender.revision! < revision);
    calls.fence(family, lastCall, resetError(family, 'during this call'));
    transitions.afterwards(() => withdrawCommands(isOlder));
  }
}
