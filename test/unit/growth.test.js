// Growth is counted here, in looks at what is registered. The benchmark has the times.
import { expect, test } from 'vitest';
import { createRelay } from '../../src/page/relay.ts';
import { ManualClock } from '../../src/testing/manual-clock.ts';
import { Toast } from '../support/features.js';
import { manualRelay, settle } from '../support/manual-relay.js';
import { range } from '../support/waiting.js';

/** Stand-ins for DOM nodes, which count how often the relay looks at them. */
function countedNodes(count, connected) {
  const counter = { looks: 0 };
  const nodes = range(count).map(() => ({
    nodeType: 1,
    connected,
    get isConnected() {
      counter.looks++;
      return this.connected;
    },
  }));
  return { counter, nodes };
}

test.each([true, false])(
  '10,000 rows register and leave at a bounded cost each (in the document: %s)',
  (connected) => {
    const { relay } = manualRelay();
    const { counter, nodes } = countedNodes(10_000, connected);
    const registrations = nodes.map((owner) => relay.register(Toast, {}, { owner }));
    for (const registration of registrations) registration.dispose();
    expect(counter.looks).toBeLessThan(10_000 * 70);
  },
);

test('rows out of the document are passed once for a burst, and one that returns is found', async () => {
  const { relay, handle, log } = manualRelay();
  const { counter, nodes } = countedNodes(10_000, false);
  handle(Toast);
  nodes.forEach((owner, n) => handle(Toast, { show: () => log.push(`row ${n}`) }, { owner }));
  await settle();
  counter.looks = 0;
  for (const n of range(1000)) relay.proxy(Toast).show(n);
  expect([log, counter.looks < 10_000 + 1000 * 33]).toEqual([range(1000), true]);
  nodes[5].connected = true;
  await settle();
  relay.proxy(Toast).show();
  expect(log.at(-1)).toBe('row 5');
});

test('10,000 waiting features register at a bounded cost each, and are then forgotten but for their counts', () => {
  const clock = new ManualClock();
  const { relay, queue } = createRelay('default', clock);
  const { counter, nodes } = countedNodes(10_000, true);
  const features = nodes.map((_, n) => ({ name: `feature ${n}` }));
  for (const feature of features) relay.proxy(feature).show();
  const registrations = features.map((feature, n) =>
    relay.register(feature, { show() {} }, { owner: nodes[n] }),
  );
  clock.advance(0);
  for (const registration of registrations) registration.dispose();
  clock.advance(0);
  relay.isRegistered({ name: 'only asked about' });
  expect([counter.looks < 10_000 * 5, queue.features.all()]).toEqual([true, []]);
  expect([relay.getMetrics().delivered, relay.getMetrics(features[7]).replayed]).toEqual([10_000, 1]);
});

test.each([
  ['expire before a frame', ({ clock, handle }) => [(clock.time += 10), handle(Toast), clock.runFrame()]],
  ['expire with no implementation', ({ clock }) => clock.advance(500)],
  [
    'overflow as their implementation leaves',
    ({ relay, clock, handle }) => {
      const registration = handle(Toast);
      relay.configure({ maxQueueSize: 0, actionExpiryMs: Infinity });
      registration.dispose();
      clock.advance(0);
    },
  ],
])('the frame budget holds when 3,000 commands with a slow onDrop %s', (_, act) => {
  const page = manualRelay({ maxQueueSize: Infinity, actionExpiryMs: 10 });
  const onDrop = () => page.log.push((page.clock.time += 0.125));
  for (let n = 0; n < 3000; n++) page.relay.proxy(Toast, { onDrop }).show();
  act(page);
  expect(page.log).toHaveLength(40);
  page.clock.advance(10_000);
  expect([page.log.length, page.clock.isIdle]).toEqual([3000, true]);
});
