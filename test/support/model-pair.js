import { connectModels } from 'krelay/model';
import { exposeModels } from 'krelay/model/worker';
import { onTestFinished } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { manualChannel, manualRelay } from './manual-relay.js';

/** A view-model against a page in one thread, over ports whose messages the test moves. */
export function connectPair(viewModel, workerOptions = {}) {
  const [page, worker, channel] = [manualRelay(), createWorkerRelay('default'), manualChannel()];
  worker.configure(workerOptions);
  const connection = exposeModels({ it: viewModel }, { relay: worker, endpoint: channel.worker });
  const host = connectModels('app', () => channel.page, { relay: page.relay });
  host.start();
  onTestFinished(() => [host.close(), connection.close()]);
  return { page, worker, channel, host, model: host.model('it') };
}
