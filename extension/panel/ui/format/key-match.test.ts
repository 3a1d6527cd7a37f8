import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  formatKeyLabel,
  IDENTITY_SEPARATOR,
  PART_SEPARATOR,
  TAG_SEPARATOR,
} from '../../../../runtime/protocol/key-id.js';
import { createKeyMatcher } from './key-match.js';

test('it agrees with a search of the label, and never finds a tag or an identity', async () => {
  const createWordArbitrary = (characters) =>
    fc.string({ unit: fc.constantFrom(...characters), maxLength: 3 });
  const part = fc
    .tuple(createWordArbitrary('aB1'), fc.constantFrom('', `${TAG_SEPARATOR}7`))
    .map((pieces) => pieces.join(''));
  const identity = fc.constantFrom('', `${IDENTITY_SEPARATOR}7${IDENTITY_SEPARATOR}`);
  const text = fc.tuple(identity, fc.array(part)).map(([start, parts]) => start + parts.join(PART_SEPARATOR));
  const cache = fc.record({ name: createWordArbitrary('fA'), kind: fc.constantFrom('cache', 'function') });
  const keys = fc.array(fc.tuple(cache, fc.oneof(fc.nat(20), text)));
  await fc.assert(
    fc.property(createWordArbitrary('ab17f(), '), keys, (query, cases) => {
      const matches = createKeyMatcher({ text: query });
      for (const [cache, key] of cases) {
        expect(matches(cache, key)).toBe(formatKeyLabel(cache, key).toLowerCase().includes(query.trim()));
      }
    }),
    { seed: 5, numRuns: 1000 },
  );
});
