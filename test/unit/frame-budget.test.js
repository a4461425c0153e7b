// Commands, states and steps share one deadline in each frame, on a clock that the test moves.
import { expect, test } from 'vitest';
import { StepQueue } from '../../src/model/page/calls/step-queue.ts';
import { Intake, once } from '../../src/model/page/host/intake.ts';
import { createRelay } from '../../src/page/relay.ts';
import { ManualClock } from '../../src/testing/manual-clock.ts';
import { Toast } from '../support/features.js';
import { range } from '../support/waiting.js';

/** Each flood has 1,000 items of a millisecond. `frame()` runs a frame, and returns the time that each flood has had in it. */
function createPage() {
  const clock = new ManualClock();
  let spent = {};
  const spend = (name) => void [clock.time++, (spent[name] = (spent[name] ?? 0) + 1)];
  const jobOf = (name) => ({ call: 1, bytes: 0, step: () => (spend(name), true) });
  return {
    commands(name, options) {
      const { relay } = createRelay(name, clock);
      relay.configure({ maxQueueSize: Infinity, ...options });
      for (const n of range(1000)) relay.proxy(Toast).show(n);
      this[name] = { show: () => spend(name) };
      relay.register(Toast, this[name]);
    },
    steps: (name) => new StepQueue(clock).addSteps(range(1000).map(() => jobOf(name))),
    state(name, intake = new Intake(clock)) {
      intake.add(building(name, spend));
      return intake;
    },
    stepsBehind(intake, name, queue = new StepQueue(clock)) {
      for (let n = 0; n < 100; n++) intake.add(once(() => queue.addSteps(range(5).map(() => jobOf(name)))));
    },
    frame() {
      spent = {};
      clock.time += 100;
      clock.runFrame();
      return spent;
    },
  };
}

function* building(name, spend) {
  for (let n = 0; n < 1000; n++) yield spend(name);
}

const sumOf = (spent) => Object.values(spent).reduce((sum, ms) => sum + ms, 0);

test('floods of commands, state and steps get equal shares of 12 ms', () => {
  const page = createPage();
  for (const name of ['commands', 'state', 'steps']) page[name](name);
  page.frame();
  expect(page.frame()).toEqual({ commands: 4, state: 4, steps: 4 });
});

test('the relays and hosts of a page share those 12 ms too', () => {
  const page = createPage();
  for (const name of ['commands', 'state', 'steps']) for (const n of range(2)) page[name](`${name} ${n}`);
  page.frame();
  expect(Object.values(page.frame())).toEqual(Array(6).fill(2));
});

test('alone, commands get frameBudgetMs, and steps the whole frame', () => {
  const spentBy = (name, options) => {
    const page = createPage();
    page[name](name, options);
    return sumOf(page.frame());
  };
  expect([spentBy('commands'), spentBy('commands', { frameBudgetMs: 30 }), spentBy('steps')]).toEqual([
    5, 30, 12,
  ]);
});

test('steps that have waited behind a large state keep to the deadline of its frame', () => {
  const page = createPage();
  page.stepsBehind(page.state('state'), 'steps');
  const frames = range(200).map(() => sumOf(page.frame()));
  expect([Math.max(...frames) <= 12, sumOf(frames)]).toEqual([true, 1500 - 12]);
});

test('20,000 calls that are behind take turns, each with its steps in order', () => {
  const clock = new ManualClock();
  const [queue, ran] = [new StepQueue(clock), []];
  const jobOf = (call, step) => ({
    call,
    bytes: 0,
    step: () => (ran.push([call, step]), clock.time++, true),
  });
  // The first 24 steps run in the order of arrival.
  queue.addSteps(range(24).map(() => jobOf(-1)));
  queue.addSteps(range(20_000).flatMap((call) => [jobOf(call, 0), jobOf(call, 1)]));
  clock.time += 100;
  clock.advance(0);
  expect(ran.slice(24)).toEqual([0, 1].flatMap((step) => range(20_000).map((call) => [call, step])));
});
