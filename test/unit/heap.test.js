import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../../src/common/collections/heap.ts';
import { seededRuns } from '../support/seed.js';

test('the first of a heap is the first of a sorted list', () => {
  const step = fc.record({ item: fc.nat(30), rank: fc.option(fc.nat(9), { freq: 3 }) });
  const property = fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
    const [heap, ranks] = [new Heap(), new Map()];
    for (const { item, rank } of steps) {
      if (rank === null) [heap.delete(item), ranks.delete(item)];
      else [heap.place(item, rank, item), ranks.set(item, rank)];
      const [first] = [...ranks.keys()].sort((a, b) => ranks.get(a) - ranks.get(b) || a - b);
      expect(heap.first).toBe(first);
    }
  });
  fc.assert(property, seededRuns(200));
});
