import { expect, test } from 'vitest';
import { parseSize } from './cache-edits.js';
import { sendCommand } from './page-commands.js';

test('parseSize accepts separators, exponents and Infinity', () => {
  expect([' 0 ', '1,200', '1e3', 'infinity', '∞'].map(parseSize)).toEqual([
    0,
    1200,
    1000,
    Infinity,
    Infinity,
  ]);
  for (const text of ['', '2.5', '2,5', '-1', 'ten']) expect(parseSize(text)).toBeNaN();
});

test('sendCommand rejects a response that fails validation', async () => {
  const forged = { sendCommand: async () => ({ preview: '', size: 1, members: [{ name: {} }] }) };
  await expect(sendCommand(forged, 1, { type: 'inspect', key: 1, path: [], from: 0 })).rejects.toThrow(
    'malformed response',
  );
});
