import { expect, test } from 'vitest';
import { analyzeProgram } from '../fixtures/programs.js';

const run = (declaration, condition, word) =>
  analyzeProgram(`${declaration}
    function label(word) { if (${condition}) return cache[word]; return (cache[word] = word.toUpperCase()); }
    export const run = () => ['a', '${word}', 'a'].map((word) => typeof label(word)).join();`);

const HEALTHY = { result: 'string,string,string', found: [] };

test.each([
  ['cache[word] !== undefined', 'constructor'],
  ['word in cache', 'toString'],
  ['cache[word]', '__proto__'],
])('%s hits for %s, and the advised table does not', (condition, word) => {
  const { result, found } = run('const cache = {};', condition, word);
  expect(result).not.toBe(HEALTHY.result);
  expect(found).toMatchObject([
    {
      kind: 'inherited-key',
      message: expect.stringContaining(
        `label("${word}"): it was never stored, and its lookup found Object.prototype.${word}`,
      ),
    },
  ]);
  expect(run(found[0].fix.split('\n')[1], condition, word)).toMatchObject(HEALTHY);
});

test('an own-property test, and defaults in a prototype of the application, are healthy', () => {
  expect(run('const cache = {};', 'Object.hasOwn(cache, word)', 'constructor')).toMatchObject(HEALTHY);
  expect(run("const cache = Object.create({ b: 'B' });", 'word in cache', 'b')).toMatchObject(HEALTHY);
});
