import { expect, test } from 'vitest';
import { OutputBuffer } from './output-buffer.js';

function createBuffer(texts) {
  const buffer = new OutputBuffer();
  for (const text of texts) buffer.append({ kind: 'log', text: String(text) });
  return buffer;
}

test('the last 1,000 entries are kept, with no hole after a merge', () => {
  const buffer = createBuffer(['first']);
  buffer.merge(createBuffer(Array(1500).keys()));
  expect([buffer.droppedCount, buffer.entries.length, buffer.entries[0].text]).toEqual([501, 1000, '500']);
});

test('a very long entry keeps its end', () => {
  const { entries, droppedCount } = createBuffer(['first', `${'x'.repeat(1_000_000)}answer`]);
  expect([droppedCount, entries[0].text.length]).toEqual([1, 200_000]);
  expect(entries[0].text).toMatch(/^…x+answer$/);
});
