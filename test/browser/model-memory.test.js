// What the page lets go of, by real garbage collection.
import { expect, test } from 'vitest';
import { withModelRig } from '../support/model-rig.js';
import { range, untilCollected } from '../support/waiting.js';

test('rows that have left the state are collected, once many others have passed through', () =>
  withModelRig('Worker', async (rig) => {
    const showPage = (page) =>
      rig.run(({ store }, first) => {
        store.set({ rows: Array.from({ length: 1000 }, (_, index) => ({ id: first + index })) });
      }, page * 1000);
    await showPage(0);
    const references = [rig.lab.getState().rows, rig.lab.getState().rows[0]].map((part) => new WeakRef(part));
    for (const page of range(10)) await showPage(page + 1);
    await untilCollected(...references);
    expect(rig.lab.getState().rows[0]).toEqual({ id: 10_000 });
  }));
