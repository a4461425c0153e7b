// A view-model behind `krelay/model`, and behind plain Comlink with methods that return the whole state.
import * as Comlink from 'comlink';
import { connectModels } from 'krelay/model';
import { now } from './clock.js';

const start = (name) => new Worker(new URL('./model-worker.js', import.meta.url), { type: 'module', name });

/** Each gives `call(method, argument)`, which resolves with the page's rows after that call. */
const CLIENTS = {
  krelay(worker) {
    const table = connectModels('bench', () => worker).model('table');
    return (method, argument) => table.call[method](argument).then(() => table.getState().rows);
  },
  comlink(worker) {
    const remote = Comlink.wrap(worker);
    const methods = Object.fromEntries(
      ['nothing', 'fill', 'edit', 'removeFirst'].map((name) => [name, remote[name]]),
    );
    return (method, argument) => methods[method](argument).then((state) => state?.rows);
  },
};

export const modelTrials = {
  async model({ way, method, rows = 0, count }) {
    const worker = start(way);
    const call = CLIENTS[way](worker);
    await call('fill', rows);

    async function callAndCheck(n) {
      const at = (n * 7919) % rows;
      const result = await call(method, method === 'edit' ? at : undefined);
      if (method === 'edit' && result[at].edits < 1) throw new Error('An edit did not arrive.');
      if (method === 'removeFirst' && result[0].id !== n + 1) throw new Error('A removal did not arrive.');
    }

    // The first half only warms up.
    for (let n = 0; n < count; n++) await callAndCheck(n);
    const startedAt = now();
    for (let n = count; n < 2 * count; n++) await callAndCheck(n);
    const ms = (now() - startedAt) / count;

    let bytes = 0;
    worker.addEventListener('message', ({ data }) => (bytes += JSON.stringify(data).length));
    await callAndCheck(2 * count);
    await new Promise((resolve) => setTimeout(resolve));
    worker.terminate();
    return { ms, bytes };
  },
};
