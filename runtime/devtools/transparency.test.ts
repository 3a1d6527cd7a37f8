import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { bundleScenarios, EXPECTED_RESULTS } from './fixtures/bundle-scenarios.js';

const bundle = await bundleScenarios();

// Each scenario gets its own process, where no test runner code can run a regular expression.
describe.each([
  ['util.types.isProxy', ''],
  ['the V8 call site, as in Chromium', 'delete process.getBuiltinModule;'],
])('detecting Proxies with %s', (_, setUp) => {
  test.each(Object.entries(EXPECTED_RESULTS))('%s', (name, expected) => {
    const input = `${setUp}${bundle}Promise.resolve(scenarios.${name}()).then((result) => console.log(JSON.stringify(result)));`;
    expect(JSON.parse(execFileSync(process.execPath, { input, encoding: 'utf8' }))).toEqual(expected);
  });
});

test('a Proxy is detected when Error is frozen', () => {
  const input = `delete process.getBuiltinModule; Object.freeze(Error); ${bundle}
    console.log(JSON.stringify(scenarios.previewProxies()));`;
  expect(JSON.parse(execFileSync(process.execPath, { input, encoding: 'utf8' }))).toEqual(
    EXPECTED_RESULTS.previewProxies,
  );
});
