import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLiteral } from '../../protocol/literal.js';
import { formatLiteral } from './literal-text.js';

test('the text of a value parses back to an equal value', async () => {
  const values = fc.anything({ withBigInt: true, stringUnit: 'binary' });
  await fc.assert(
    fc.property(values, (value) => {
      expect(parseLiteral(formatLiteral(value).text)).toEqual(value);
    }),
    { seed: 5, numRuns: 500 },
  );
});

const twice = {};
test.each(
  [
    [{ at: new Date(0) }, 'A literal cannot represent the Date inside it.'],
    [[() => 1], 'A literal cannot represent the Function inside it.'],
    [Object.create({ inherited: 1 }), "A literal cannot represent this object's prototype."],
    [[twice, twice], 'A literal cannot represent two references to one object.'],
    [new Array(2), 'A literal cannot represent an array with holes or named properties.'],
    [Object.defineProperty({}, 'hidden', { value: 1 }), 'A literal cannot represent the property hidden.'],
    [[Symbol.iterator], 'A literal cannot represent a symbol.'],
    [['x'.repeat(200_000)], 'Its text is longer than 200,000 characters.'],
  ].map(([value, reason]) => [reason, value]),
)('there is no text where some would be lost: %s', (reason, value) => {
  expect(formatLiteral(value)).toEqual({ reason });
});
