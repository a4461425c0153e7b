import assert from 'node:assert/strict';
import { chromium } from '../engines/drivers.js';
import { serveSources } from '../support/serve.js';

const WORKERS = 40;
const EACH = 250_000;
const WARM_UP = 10_000;

const [server, browser] = await Promise.all([serveSources(), chromium()]);
try {
  const { page } = await browser.open(`${server.url}test/support/blank.html`);
  const session = await page.createCDPSession();
  const call = (expression) =>
    page.evaluate(`import('/test/soak/page.js').then((soak) => soak.${expression})`);

  async function heapSize() {
    // Finalizers run between collections, and free more.
    for (let round = 0; round < 3; round++) await session.send('HeapProfiler.collectGarbage');
    return (await session.send('Runtime.getHeapUsage')).usedSize;
  }

  await call(`useOneWorker(${WARM_UP})`);
  const before = await heapSize();
  for (let worker = 1; worker <= WORKERS; worker++) {
    await call(`useOneWorker(${EACH})`);
    console.log(`${(worker * EACH).toLocaleString('en')} commands`);
  }
  const after = await heapSize();
  const { arrived, delivered, faults, dropped, pending } = await call('tally()');
  console.log(
    `The page's heap went from ${before.toLocaleString('en')} to ${after.toLocaleString('en')} bytes.`,
  );

  const total = WARM_UP + WORKERS * EACH;
  assert.deepEqual(
    { arrived, delivered, faults, dropped, pending },
    { arrived: total, delivered: total, faults: 0, dropped: 0, pending: 0 },
  );
  assert.ok(after - before <= Math.max(before / 10, 1e6), 'The heap has grown.');
  console.log('Nothing was lost, repeated or leaked.');
} finally {
  await Promise.all([browser.close(), server.close()]);
}
