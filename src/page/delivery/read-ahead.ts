import type { FeatureQueue } from '../queue/feature-queue.js';

/** In characters: about what one frame runs. More would only be more objects for the collector to move. */
const MAX_TEXT = 500_000;

/** Parses the arguments that the next frame will need, so that its budget goes to handlers. */
export function readAhead(runnable: FeatureQueue[], hasTime: () => boolean): void {
  for (const feature of runnable) {
    let left = MAX_TEXT / runnable.length;
    for (let run = feature.runs.first; run?.textLength && left > 0; run = run.next) {
      if (!hasTime()) return;
      run.parse();
      left -= run.textLength;
    }
  }
}
