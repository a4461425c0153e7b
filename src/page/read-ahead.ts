import type { FeatureQueue } from './feature-queue.js';

/** About the most that one frame runs. Parsed arguments take more memory than their text, so the rest stay text. */
const MAX_COMMANDS = 30_000;

/** Parses the arguments that the next frame will need, so that its budget goes to handlers. */
export function readAhead(waiting: Set<FeatureQueue>, hasTime: () => boolean): void {
  const handled = [...waiting].filter((queue) => queue.unbounded);
  for (const queue of handled) {
    let left = MAX_COMMANDS / handled.length;
    for (let run = queue.runs.first; run && left > 0 && hasTime(); run = run.next) {
      run.parse();
      left -= run.size;
    }
  }
}
