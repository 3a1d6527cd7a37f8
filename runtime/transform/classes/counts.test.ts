import { describe, expect, test } from 'vitest';
import { findings, summarize } from '../../trace/index.js';
import { runSource, runTransformed } from '../fixtures/run-transformed.js';
import { COMPILERS } from './fixtures/compilers.js';
import { getDescriptors } from './fixtures/describe-source.js';
import { IMPLEMENTATIONS } from './fixtures/implementations.js';

const CAPACITY = 5;

/** Runs a fixed cache-aside workload, and returns what the application sees. */
function runWorkload(cache) {
  const results = [];
  const store = cache.set ? 'set' : 'put';
  let seed = 7;
  for (let step = 0; step < 300; step++) {
    seed = (seed * 48271) % 2147483647;
    const key = `key${(seed % 4) * (seed % 5)}`;
    const value = cache.get(key);
    results.push(value);
    if (typeof value !== 'string') cache[store](key, `value${step}`);
  }
  return results;
}

let programCount = 0;

describe.each(Object.entries(IMPLEMENTATIONS))('%s', (_, { source, policy, isEs2015Only }) => {
  const forms = Object.entries(COMPILERS).filter(([form]) => !(isEs2015Only && form.includes('Babel')));

  test.each(forms)('is found and counted exactly, %s', (form, compile) => {
    const dependency = form === 'source' ? undefined : 'a-package';
    const name = `cache${++programCount}`;
    const code = compile(source);
    expect(getDescriptors(code, { dependency })).toMatchObject([{ policy, capacity: {} }]);

    const expected = runWorkload(runSource(code).create(CAPACITY));
    const program = `${code}\nconst createCache = exports.create;\nexports.${name} = createCache(${CAPACITY});`;
    const run = runTransformed(program, { dependency });
    expect(runWorkload(run.exports[name])).toEqual(expected);

    const hits = expected.filter((value) => typeof value === 'string').length;
    const misses = expected.length - hits;
    const trace = run.stop();
    const evictions = policy === 'two-generation' ? expect.any(Number) : misses - CAPACITY;
    expect(summarize(trace).filter((summary) => summary.hits + summary.misses > 0)).toEqual([
      { name, library: 'hand-written', hits, misses, evictions },
    ]);
    expect(findings(trace).filter(({ kind }) => kind !== 'thrashing')).toEqual([]);
  });
});
