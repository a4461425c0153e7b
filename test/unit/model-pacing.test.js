// The rules of time in the models, on a clock that the test moves.
import { expect, test } from 'vitest';
import { Lifetime } from '../../src/model/page/families/lifetime.ts';
import { YieldScheduler } from '../../src/model/worker/calls/yield-scheduler.ts';
import { FlowControl } from '../../src/model/worker/state/flow-control.ts';
import { DiffBudget } from '../../src/model/worker/state/diff-budget.ts';
import { ManualClock } from '../../src/testing/manual-clock.ts';

/** Moves the clock by each of these steps, and reads after each. */
const after = (clock, steps, read) => steps.map((ms) => (clock.advance(ms), read()));

test('a busy worker has to listen 10 ms after it last did, or after a message', async () => {
  const clock = new ManualClock();
  const yieldScheduler = new YieldScheduler(clock);
  expect(after(clock, [9, 1], () => yieldScheduler.isDue)).toEqual([false, true]);
  await yieldScheduler.yieldToMessages();
  expect(yieldScheduler.isDue).toBe(false);
  yieldScheduler.noteMessage();
  expect(yieldScheduler.isDue).toBe(true);
});

test('a page is behind 50 ms after a slice that it has not taken, and only for changes that are not urgent', () => {
  const clock = new ManualClock();
  const flow = new FlowControl(clock);
  const count = flow.noteSent();
  expect(after(clock, [49, 1], () => flow.holds(false))).toEqual([false, true]);
  expect(flow.holds(true)).toBe(false);
  flow.noteTaken(count);
  expect(flow.holds(false)).toBe(false);
});

test('comparisons may take a tenth of the time, after a credit of 50 ms', () => {
  const clock = new ManualClock();
  const budget = new DiffBudget(clock);
  const startedAt = [];
  for (let count = 0; count < 4; count++)
    budget.request(() => (startedAt.push(clock.time), (clock.time += 40)), budget);
  clock.advance(10_000);
  expect(startedAt).toEqual([0, 40, 300, 700]);
});

test("a change of one store runs no other store's comparison, as that store may be halfway through a change", () => {
  const clock = new ManualClock();
  const budget = new DiffBudget(clock);
  const [ran, stores] = [[], [{}, {}]];
  budget.charge(100);
  budget.request(() => ran.push('first'), stores[0]);
  clock.time += 1000;
  budget.request(() => ran.push('second'), stores[1]);
  expect([...ran]).toEqual(['second']);
  clock.advance(0);
  expect(ran).toEqual(['second', 'first']);
});

test('an instance ends keepMs after its last hold', () => {
  const clock = new ManualClock();
  let ends = 0;
  const lifetime = new Lifetime(
    clock,
    () => 100,
    () => ends++,
  );
  const releases = [lifetime.hold('calls'), lifetime.hold('subscribers')];
  releases[0]();
  clock.advance(1000);
  releases[1]();
  expect(after(clock, [99, 1, 1000], () => ends)).toEqual([0, 1, 1]);
});
