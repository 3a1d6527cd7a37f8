import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { NaturalOrder } from './natural-order.js';

test('it compares any two texts as a collator does', async () => {
  const collator = new Intl.Collator('en', { numeric: true });
  const unit = fc.oneof(fc.constantFrom(...'aAbB0019 .…é'), fc.string({ minLength: 1, maxLength: 1 }));
  const texts = fc.array(fc.string({ unit, maxLength: 6 }), { maxLength: 12 });
  await fc.assert(
    fc.property(fc.constantFrom('', '"https://a/1'), texts, (prefix, suffixes) => {
      const strings = suffixes.map((suffix) => prefix + suffix);
      const order = new NaturalOrder(strings.length);
      for (const [id, text] of strings.entries()) order.add(id, text);
      expect(strings.map((_, a) => strings.map((_, b) => Math.sign(order.compare(a, b))))).toEqual(
        strings.map((a) => strings.map((b) => collator.compare(a, b))),
      );
    }),
    { seed: 11, numRuns: 500 },
  );
});
