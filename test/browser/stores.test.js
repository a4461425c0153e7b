import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { describe, expect, onTestFinished, test } from 'vitest';
import ADAPTERS from '../.examples/store-adapters.js';
import { Toast } from '../support/features.js';
import { observe, uniqueName } from '../support/rig.js';

const FINISHED = { rows: [0, 1, 2].map((id) => ({ id, done: id === 2 })) };

test("the manual's table has every library", () => expect(Object.keys(ADAPTERS)).toHaveLength(11));

describe.each(Object.keys(ADAPTERS))('%s', (library) => {
  async function start() {
    const page = observe(KRelay.create(uniqueName()));
    const name = `${page.relay.scope}/${library}`;
    const startWorker = () =>
      new Worker(new URL('../support/stores.worker.js', import.meta.url), { type: 'module', name });
    const host = connectModels(uniqueName(), startWorker, { relay: page.relay });
    onTestFinished(host.close);
    const list = host.model('list');
    await list.ready();
    return { ...page, list };
  }

  test('a change arrives by itself, and the other rows keep their identity', async () => {
    const { list, errors } = await start();
    const [first] = list.getState().rows;
    await list.call.finishLater();
    await expect.poll(list.getState).toEqual(FINISHED);
    expect(list.getState().rows[0]).toBe(first);
    expect(errors).toEqual([]);
  });

  test('a change is posted before the command that follows it', async () => {
    const { list, relay, handle, log } = await start();
    relay.subscribe(({ type }) => type === 'dispatch' && log.push(list.getState()));
    handle(Toast, { show() {} });
    await list.call.finish();
    expect(log).toEqual([FINISHED]);
  });

  test('a command finds all of 1,000 rows that were added one by one', async () => {
    const { list, handle, log } = await start();
    handle(Toast, { show: () => log.push(list.getState().rows.length) });
    await list.call.addMany(1000);
    await expect.poll(() => log).toEqual([1000]);
  });
});
