import type { Clock } from '../../../common/clock.js';
import { nextTask } from '../../../common/timer.js';
import { Turns } from '../../common/turns.js';
import { BUDGET_MS } from './frame-budget.js';

/** Readers that loop over items which are here already would never let the page paint. So they share a pause. */
export function createReaderTurns(clock: Clock): Turns {
  let pausedAt = 0;
  // Jest's jsdom has no such tasks.
  const isPauseDue = (): boolean =>
    clock.elapsed() - pausedAt >= BUDGET_MS && typeof MessageChannel !== 'undefined';
  return new Turns(isPauseDue, async () => {
    await new Promise<void>(nextTask);
    pausedAt = clock.elapsed();
  });
}
