import type { FeatureQueue } from './feature-queue.js';

/** In characters: about what one frame runs. More would only be more objects for the collector to move. */
const MAX_TEXT = 500_000;

/** Parses the arguments that the next frame will need, so that its budget goes to handlers. */
export function readAhead(waiting: Set<FeatureQueue>, hasTime: () => boolean): void {
  const handled = [...waiting].filter((queue) => queue.unbounded);
  for (const queue of handled) {
    let left = MAX_TEXT / handled.length;
    for (let run = queue.runs.first; run?.textLength && left > 0 && hasTime(); run = run.next) {
      run.parse();
      left -= run.textLength;
    }
  }
}
