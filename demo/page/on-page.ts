// For the lab: the same view-model on the page's own thread, behind a channel.
import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { Shrinker } from '../model/shrinker.js';

let shrinker: Shrinker | undefined;

export function startOnPage(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  shrinker = new Shrinker(KRelay);
  exposeModels({ shrinker }, { endpoint: port2 });
  return port1;
}

/** Unlike a worker, this thread goes on, so the work has to be stopped by hand. */
export function stopOnPage(): void {
  shrinker?.cancel();
  shrinker = undefined;
}
