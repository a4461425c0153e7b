import fc from 'fast-check';
import { defineFeature } from 'krelay';
import { expect, test } from 'vitest';
import { manualRelay } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';
import { ReferenceModel } from './reference-queue.js';

const feature = fc.constantFrom(...['a', 'b', 'c', 'd', 'e'].map((name) => defineFeature(name)));
const rarely = (...values) => fc.constantFrom(undefined, undefined, undefined, ...values);
const dispatch = fc.record({
  feature,
  priority: fc.constantFrom(0, 50, 100),
  sticky: rarely(false),
  coalesce: rarely(true, 'key'),
  expiryMs: rarely(10, 2000),
  signal: rarely(0, 1),
});
const step = fc.oneof(
  { weight: 12, arbitrary: fc.tuple(fc.constant('dispatch'), dispatch) },
  { weight: 2, arbitrary: fc.tuple(fc.constantFrom('register', 'register', 'clear'), feature) },
  { weight: 4, arbitrary: fc.tuple(fc.constantFrom('dispose', 'abort', 'frame', 'frame'), fc.nat(5)) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('advance'), fc.constantFrom(0, 10, 600)) },
);
const limits = fc.record({ maxQueueSize: fc.nat(5), maxBacklog: fc.integer({ min: 1, max: 20 }) });

test('the relay does what the reference model does, and its metrics add up at every step', () => {
  const property = fc.property(limits, fc.array(step, { maxLength: 80, size: 'max' }), (given, steps) => {
    const options = { ...given, actionExpiryMs: 1000, frameBudgetMs: 0 };
    const { relay, clock } = manualRelay(options);
    const model = new ReferenceModel(options);
    const controllers = [new AbortController(), new AbortController()];
    const [ran, drops, registrations] = [[], new Map(), []];
    let dispatched = 0;

    const actions = {
      dispatch({ feature, ...rest }) {
        const id = dispatched++;
        const options = { ...rest, signal: controllers[rest.signal]?.signal };
        relay
          .proxy(feature, { ...options, onDrop: (reason) => drops.set(id, drops.has(id) ? 'twice' : reason) })
          .run(id);
        model.dispatch({ id, feature, ...options });
      },
      register(feature) {
        const id = registrations.length;
        registrations.push({
          id,
          feature,
          ...relay.register(feature, { run: (command) => ran.push([command, id]) }),
        });
        model.register(registrations[id]);
      },
      dispose: (index) => [registrations[index]?.dispose(), model.dispose(registrations[index])],
      clear: (feature) => [
        relay.clearQueue(feature),
        model.drop('cleared', (command) => command.feature === feature),
      ],
      abort: (index) => [controllers[index]?.abort(), model.drop('aborted', ({ signal }) => signal?.aborted)],
      frame: () => [clock.runFrame(), model.frame()],
      advance: (ms) => [clock.advance(ms), model.advance(ms)],
    };

    for (const [action, argument] of steps) {
      actions[action](argument);
      expect(relay.getMetrics()).toMatchObject({
        dispatched,
        delivered: model.ran.length,
        failed: 0,
        dropped: model.drops.size,
        pending: model.waiting.length,
      });
    }
    expect(ran).toEqual(model.ran);
    expect(drops).toEqual(model.drops);
    clock.advance(3000);
    expect(clock.isIdle).toBe(true);
  });
  fc.assert(property, seededRuns(1500));
});
