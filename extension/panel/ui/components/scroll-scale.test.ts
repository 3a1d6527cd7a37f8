import { expect, test } from 'vitest';
import { ScrollScale } from './scroll-scale.js';

test.each([100, 100_001, 5_000_000])('both ends of %i rows are at the ends of the scroller', (count) => {
  const scale = new ScrollScale(count, 20);
  const view = 900;
  expect(scale.slotCount * 20).toBeLessThanOrEqual(2_000_000);
  expect([scale.getShiftForScrollOffset(0), scale.getShiftForListOffset(0)]).toEqual([0, 0]);
  expect(scale.slotCount + scale.getShiftForScrollOffset(scale.slotCount * 20 - view)).toBe(count);
  expect(scale.slotCount + scale.getShiftForListOffset(count * 20 - view)).toBe(count);
});

test('the middle of the list is the middle of the scroller', () => {
  const scale = new ScrollScale(5_000_000, 20);
  expect(scale.slotCount / 2 + scale.getShiftForScrollOffset(1_000_000)).toBe(2_500_000);
  expect(scale.getShiftForListOffset(50_000_000)).toBe(scale.getShiftForScrollOffset(1_000_000));
});
