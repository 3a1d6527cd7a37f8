import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import {
  LFU,
  LINKED_LRU,
  plantBug,
  runClass,
  runWorkload,
} from '../../../runtime/analysis/findings/fixtures/lru-classes.js';
import { printReport } from '../terminal/print-report.js';
import { createTraceReport } from './trace-report.js';

function printClassReport(source, use) {
  const { trace } = runClass(source, 4, use);
  const report = createTraceReport(trace, 'app.js', { sizedCacheCount: 1 });
  return stripVTControlCharacters(
    printReport(
      report,
      { about: '', noCachesMessage: '', saved: [] },
      { width: Infinity, stream: new PassThrough() },
    ),
  );
}

test('a broken list is printed with its order, its defect and its line', () => {
  const text = printClassReport(plantBug(LINKED_LRU, 'node.next.prev = node.prev;'), (cache) => {
    for (const key of [1, 2, 3]) cache.put(key, key);
    cache.get(2);
  });
  expect(text).toContain(
    'cache · LRU · newest first: 2, 3, 1 · broken\n  The prev of 1 points to 2 instead of 3.',
  );
  expect(text).toMatch(/Source +app\.js:3\n/);
});

test('another policy is named, with no list and with estimated sizes', () => {
  const text = printClassReport(LFU, runWorkload);
  expect(text).toMatch(/cache · LFU · evicts/);
  expect(text).toMatch(/cache +159 +77 +67\.4%[\s\S]*Current +4 +67\.4% +77\n/);
  expect(text).not.toContain('newest first');
  expect(text).toMatch(/99% of possible hits +\d+ +≈[\s\S]*The estimates are those of an LRU cache/);
});
