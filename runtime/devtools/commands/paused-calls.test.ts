import { expect, test } from 'vitest';
import { Activity } from '../../analysis/totals/index.js';
import { memoize } from '../../index.js';
import { createCommandDriver } from './fixtures/command-driver.js';

test('a call that spans a pause in the debugger has no miss time, and its hits save none', () => {
  const f = memoize((_) => {
    page.readTimeline();
    page.ingest.markPause();
    return 1;
  });
  const page = createCommandDriver(f);
  f(0);
  f(0);
  expect(new Activity(page.readTimeline()).update().getStats(1)).toMatchObject({
    hits: 1,
    misses: 1,
    missTime: NaN,
    savedTime: NaN,
  });
});
