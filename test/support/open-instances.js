import { connectModels } from 'krelay/model';
import { exposeModels, family } from 'krelay/model/worker';
import { onTestFinished } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { manualChannel, manualRelay } from './manual-relay.js';
import { range } from './waiting.js';

/** A family with `count` instances open, over ports whose messages the test moves. `settle` moves them all. */
export async function openInstances(count, factory) {
  const [page, channel, screen] = [manualRelay(), manualChannel(), family(factory)];
  const connection = exposeModels(
    { screen },
    { relay: createWorkerRelay('default'), endpoint: channel.worker },
  );
  const host = connectModels('app', () => channel.page, { relay: page.relay });
  onTestFinished(() => [host.close(), connection.close()]);
  const screenOf = host.family('screen', undefined, { keepMs: 0 });
  const leave = range(count).map((key) => screenOf(key).subscribe(() => {}));
  await channel.drain();
  const settle = (promise) => channel.drain().then(() => promise);
  return { page, channel, host, screen, screenOf, leave, settle };
}
