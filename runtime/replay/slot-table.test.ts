import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { getKeyIdentity, IDENTITY_SEPARATOR } from '../protocol/key-id.js';
import { SlotTable } from './slot-table.js';

const key = fc.oneof(
  fc.integer({ min: -20, max: 20 }),
  fc.constantFrom(-0, 0.5, 2 ** 32, 2 ** 53, '0.5', '1', ''),
  fc.nat(30).map((n) => `"user:${n}"`),
  fc
    .tuple(fc.nat(5), fc.nat(2))
    .map(([n, label]) => `${IDENTITY_SEPARATOR}${n}${IDENTITY_SEPARATOR}${label}`),
);

test('through any additions and removals, it finds what a Map of the identities finds', async () => {
  await fc.assert(
    fc.property(fc.array(key, { minLength: 100, maxLength: 400 }), (toggled) => {
      const [table, model, keys] = [new SlotTable(), new Map(), [undefined]];
      for (const toggledKey of toggled) {
        const slot = table.findSlot(toggledKey, keys);
        expect(slot).toBe(model.get(getKeyIdentity(toggledKey)) ?? 0);
        if (model.delete(getKeyIdentity(toggledKey))) {
          table.remove();
          keys[slot] = undefined;
        } else {
          table.add(keys.length);
          model.set(getKeyIdentity(toggledKey), keys.push(toggledKey) - 1);
        }
      }
      expect(table.size).toBe(model.size);
      for (const slot of model.values()) expect(table.findSlot(keys[slot], keys)).toBe(slot);
    }),
    { seed: 5, numRuns: 100 },
  );
});
