import { expect, test } from 'vitest';
import { previewLog } from '../../../../runtime/trace/access-log/index.js';
import { getDefaultFormValues, getLogColumns, toReadOptions } from './log-form-values.js';

function createPreview(lines, change = {}) {
  const start = { lines, first: 1 };
  const values = { ...getDefaultFormValues(start), ...change };
  return previewLog(start, toReadOptions(values, getLogColumns(start, values.header)));
}

test('lines with spaces are complete keys until a column is selected, and the form warns while none repeats', () => {
  const lines = Array.from({ length: 12 }, (_, index) => `id${index} ${'ab'[index % 2]}`);
  expect(createPreview(lines)).toMatchObject({ keys: lines, hasFewRepeats: true });
  expect(createPreview(lines, { column: '1' })).toMatchObject({
    keys: [...'abababababab'],
    hasFewRepeats: false,
  });
  expect(createPreview(lines, { column: '0' }).keys[0]).toBe('id0');
});

test('the first keys are those that the import reads', () => {
  const lines = ['key,op,size', 'a,set,1', 'b,get,2'];
  expect(getDefaultFormValues({ lines, first: 1 })).toMatchObject({ column: '0', sizeColumn: '2' });
  expect(createPreview(lines)).toMatchObject({ keys: ['b'], nonLookupCount: 1 });
  expect(createPreview(lines, { allRows: true }).keys).toEqual(['a', 'b']);
  expect(createPreview(lines, { sizeColumn: '1' }).errorMessage).toContain('"get" in the size column');
});
