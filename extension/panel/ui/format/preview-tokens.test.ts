import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { tokenizePreview } from './preview-tokens.js';

test('colouring never changes the text', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'"\\: a1-.ne…', 'null', 'true', '😀') });
  await fc.assert(
    fc.property(
      text,
      (preview) =>
        tokenizePreview(preview)
          .map((token) => token.text)
          .join('') === preview,
    ),
    { seed: 4 },
  );
});

test('a number inside a string or a name is not a number', () => {
  const coloured = tokenizePreview('Vec3 {a1: "x: 5", b: -2n}').filter(({ kind }) => kind !== 'plain');
  expect(coloured.map(({ kind, text }) => `${kind} ${text}`)).toEqual([
    'property a1',
    'string "x: 5"',
    'property b',
    'number -2n',
  ]);
});
