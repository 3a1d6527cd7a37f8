import { expect, test } from 'vitest';
import { inspectValue, resolveAccessor } from '../../../../runtime/capture/values/members.js';
import { ValueTreeModel } from './value-tree-model.js';

async function createModel(holder) {
  const model = new ValueTreeModel(async (path, from) =>
    inspectValue(resolveAccessor(holder.value, path).value, from),
  );
  await model.refresh();
  const getRows = () => model.getRows('').slice(1);
  return {
    model,
    getLines: () => getRows().map((row) => `${row.level} ${row.name} ${row.preview ?? ''}`.trim()),
    expandRow: (name) => model.setOpen(getRows().find((row) => row.name === name).id, true),
  };
}

test('a value expands one level at a time, and stays expanded when it changes', async () => {
  const holder = { value: { a: { b: 1 }, c: 2 } };
  const { model, getLines, expandRow } = await createModel(holder);
  expect(getLines()).toEqual(['2 a {b: 1}', '2 c 2']);
  await expandRow('a');
  holder.value = { a: { b: 3 } };
  await model.refresh();
  expect(getLines()).toEqual(['2 a {b: 3}', '3 b 3']);
});

test('any of a million members is three ranges of at most a hundred rows away', async () => {
  const { getLines, expandRow } = await createModel({
    value: Uint32Array.from({ length: 1e6 }, (_, index) => index),
  });
  await expandRow('[990,000 … 999,999]');
  await expandRow('[999,900 … 999,999]');
  expect([getLines().length, getLines().at(-1)]).toEqual([300, '4 999999 999999']);
});

test('the rows stay when the value can no longer be read', async () => {
  const holder = { value: [1] };
  const { model, getLines } = await createModel(holder);
  Object.defineProperty(holder, 'value', { get: () => expect.fail('evicted') });
  await expect(model.refresh()).rejects.toThrow('evicted');
  expect(getLines()).toEqual(['2 0 1']);
});
