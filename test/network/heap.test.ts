import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../../src/util/heap.js';

test('a heap gives items in the order of a stable sort, however pushes and pops alternate', () => {
  const step = fc.option(fc.oneof(fc.nat(6), fc.constantFrom(-Infinity, Infinity)), { freq: 3 });
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const [heap, sorted] = [new Heap(), []];
    for (const [item, priority] of steps.entries()) {
      if (priority !== null) {
        heap.push(priority, item);
        sorted.splice(sorted.findLastIndex((each) => each.priority <= priority) + 1, 0, { priority, item });
      } else if (sorted.length > 0) {
        expect(heap.pop()).toBe(sorted.shift().item);
      }
      expect([heap.size, heap.lowest]).toEqual([sorted.length, sorted[0]?.priority ?? Infinity]);
    }
  });
  fc.assert(property, { numRuns: 500, seed: 1195 });
});
