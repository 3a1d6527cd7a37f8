import { expect, test, vi } from 'vitest';
import { getRegisteredCaches } from '../../../cache/fixtures/registered-caches.js';
import { retainTableFunctions } from '../../../capture/index.js';
import { findings, parseTrace, recordTrace, serializeTrace } from '../../../trace/index.js';
import { runTransformed } from '../../../transform/fixtures/run-transformed.js';
import { Verifier } from './verifier.js';

retainTableFunctions();

/** Returns the findings of a program after Verify, and after a call of its `resume` if it exports one. */
async function listVerifiedFindings(source) {
  const recording = recordTrace();
  const known = new Set(getRegisteredCaches());
  const { resume } = runTransformed(source).exports;
  await undefined;
  for (const table of getRegisteredCaches().filter((cache) => !known.has(cache))) {
    const { report } = new Verifier(table, null, 20_000);
    await vi.waitUntil(() => report.state !== 'running', { interval: 2, timeout: 30_000 });
  }
  resume?.();
  const trace = recording.stop();
  expect(findings(await parseTrace(serializeTrace(trace)))).toEqual(findings(trace));
  return findings(trace).map(({ kind, suspected, message }) => `${kind}${suspected ? '?' : ''} ${message}`);
}

const COUNT_FACTORS = `const memo = {};
  function count(n, tried) {
    if (n === 1) return 0;
    if (n in memo) return memo[n];
    let divisor = tried;
    while (n % divisor) divisor++;
    return (memo[n] = 1 + count(n / divisor, divisor));
  }
  count(70, 2), count(105, 2);`;

test('a harmless argument is cleared, until a call that was not checked', async () => {
  expect(await listVerifiedFindings(COUNT_FACTORS)).toEqual([]);
  expect(await listVerifiedFindings(`${COUNT_FACTORS} export const resume = () => count(35, 35);`)).toEqual([
    expect.stringMatching(/^key-too-narrow\? /),
  ]);
});

test('an overflow that is the same without the cache is not cleared', async () => {
  const source = `const memo = new Uint8Array(20);
    function f(n) { if (n < 2) return 1; if (memo[n]) return memo[n]; memo[n] = f(n - 1) + f(n - 2); return memo[n]; }
    f(14);`;
  expect(await listVerifiedFindings(source)).toEqual([
    expect.stringMatching(/^narrow-cell\? .*computed 377/),
  ]);
});

test('a function that an immediately invoked function returns is known to be recursive', async () => {
  const source = `const f = (() => { return (n) => { const memo = {}; if (n in memo) return memo[n]; return (memo[n] = n < 2 ? n : f(n - 1) + f(n - 2)); }; })();
    f(6);`;
  expect(await listVerifiedFindings(source)).toEqual([expect.stringMatching(/^remade /)]);
});

test('a collision on an entry that has been removed is not cleared', async () => {
  const source = `${COUNT_FACTORS} count(35, 35); delete memo[35]; count(35, 5);`;
  expect(await listVerifiedFindings(source)).toEqual([expect.stringMatching(/^key-too-narrow\? /)]);
});

test.each([
  [
    'an omitted argument',
    `${COUNT_FACTORS} count(35, 35);`,
    /^key-too-narrow .*Proven by Verify at count\(35\): its entry also serves the arguments \(35, 35\), which give 2 with the cache and 1 without it/,
  ],
  [
    'a shared row',
    `const memo = Array(4).fill(Array(4).fill(-1));
     function f(a, b) { if (!a || !b) return 1; if (memo[a][b] !== -1) return memo[a][b]; return (memo[a][b] = f(a - 1, b) + f(a, b - 1)); }
     f(3, 3);`,
    /^shared-row .*Proven by Verify/,
  ],
  [
    'a table that two closures share',
    `const memo = {};
     for (const step of [1, 2]) { const f = (n) => (n ? (memo[n] ??= step + f(n - 1)) : 0); f(3); }`,
    /^stale Shared memo table.* f\(1\): it returns 1 with the cache and 2 without it/,
  ],
  [
    'a key that omits a curried argument',
    `const memo = {};
     const count = (steps) => (n) => { if (!steps) return 1; if (n in memo) return memo[n]; return (memo[n] = count(steps - 1)(n + 1) + count(steps - 1)(n + 2)); };
     count(3)(0);`,
    /^stale Shared memo table.* count\(2\): it returns 2 with the cache and 4 without it/,
  ],
  [
    'a hit that reads a Map by index',
    `const memo = new Map();
     function f(n) { if (memo.has(n)) return memo[n]; const sum = n < 2 ? n : f(n - 1) + f(n - 2); memo.set(n, sum); return sum; }
     f(5);`,
    /^stale Wrong value returned.* f\(1\): its entry holds 1, but a hit returns undefined/,
  ],
  [
    'a store before the last step',
    `const memo = {};
     function f(n) { if (n < 2) return 1; if (n in memo) return memo[n]; memo[n] = f(n - 1) + f(n - 2); return memo[n] + 1; }
     f(5);`,
    /^stale Wrong value stored.* f\(2\) stored 2, but returned 3/,
  ],
])('%s is proven', async (_, source, expected) => {
  expect(await listVerifiedFindings(source)).toEqual([expect.stringMatching(expected)]);
});
