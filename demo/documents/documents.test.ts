import * as fc from 'fast-check';
import { deflateSync } from 'fflate';
import { expect, test } from 'vitest';
import { EXAMPLES } from '../catalog/catalog.js';
import { findDocument, getFixedId } from './documents.js';
import { encodeLink } from './share-link.js';

const encodeText = (text) => `#code=${Buffer.from(deflateSync(Buffer.from(text))).toString('base64url')}`;

test('every example has a unique id, and its files', () => {
  const ids = EXAMPLES.flatMap((example) =>
    example.isBug ? [example.id, getFixedId(example)] : [example.id],
  );
  expect(new Set(ids).size).toBe(ids.length);
  expect(ids.map((id) => findDocument(`#${id}`).id)).toEqual(ids);
});

test.each(['', '#absent', '#fibonacci-fixed'])('the hash "%s" opens the scratch document', (hash) => {
  expect(findDocument(hash).id).toBe('scratch');
});

test('a link carries any text unchanged, in characters that a URL does not escape', async () => {
  const text = fc.string({ unit: 'binary' });
  await fc.assert(
    fc.property(text, text, (code, input) => {
      const fragment = encodeLink({ code, input });
      expect(fragment).toMatch(/^code=[\w-]+$/);
      expect(findDocument(`#${fragment}`)).toMatchObject({ original: { code, input }, isFromLink: true });
    }),
    { seed: 1, numRuns: 30 },
  );
});

test.each([
  ['cut off', `#${encodeLink(findDocument('').original).slice(0, -20)}`, 'cut off'],
  ['not base64', '#code=%%%', 'cannot be read'],
  ['of another shape', encodeText('{"code":1}'), 'cannot be read'],
  [
    'too large when inflated',
    encodeText(JSON.stringify({ code: ' '.repeat(2e6), input: '' })),
    'cannot be read',
  ],
  ['too long', `#code=${'a'.repeat(100_000)}`, 'longer than 100,000 characters'],
])('a link that is %s opens no code, and says why', (_, hash, message) => {
  expect(findDocument(hash)).toMatchObject({
    original: { code: '' },
    error: expect.stringContaining(message),
  });
});

test('no link is created that could not be opened', () => {
  expect(() => encodeLink({ code: ' '.repeat(2e6), input: '' })).toThrow('too long for a link');
});
