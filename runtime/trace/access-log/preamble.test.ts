import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseAccessLog, parseTrace } from '../index.js';
import { readTraceOrSizeLog } from './index.js';

const TRACE = readFileSync(new URL('../files/samples/version-2.jsonl', import.meta.url), 'utf8');
const readSample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url), 'utf8');

async function parseWithWarnings(text, options = {}) {
  const warnings = [];
  return {
    keys: await parseAccessLog(text, { ...options, onWarning: (message) => warnings.push(message) }),
    warnings,
  };
}

describe.each([
  ['a comment', '# from staging, March\n'],
  ["npm's banner", '\n> app@1.0.0 trace\n> node trace.js\n\n'],
  ["Yarn's banner", 'yarn run v1.22.22\n$ node trace.js\n'],
])('below %s', (_, preamble) => {
  test('a trace is read as a trace, also with output after its end', async () => {
    const expected = [...(await parseTrace(TRACE)).events];
    const text = `${preamble}${TRACE}Done in 0.4s.\n`;
    expect([...(await parseTrace(text)).events]).toEqual(expected);
    expect([...(await readTraceOrSizeLog(text)).trace.events]).toEqual(expected);
    await expect(parseAccessLog(text)).rejects.toThrow(/is an LRU Lens trace, not a log/);
  });

  test.each([
    'arc.lis',
    'array-compact.json',
    'array-pretty.json',
    'combined.log',
    'iis.log',
    'ops.csv',
    'pino.jsonl',
    'psql.txt',
    'redis-monitor.log',
    'requests.har',
    'spaces-header.txt',
    'url-header.csv',
  ])('%s gives the same keys', async (name) => {
    const text = readSample(name);
    expect(await parseAccessLog(preamble + text)).toEqual(await parseAccessLog(text));
  });

  test.each([
    ['a\nb\na', {}],
    ['a,x\nb,y\na,z', { column: 0 }],
  ])('%j gives its keys and a warning', async (text, options) => {
    expect(await parseWithWarnings(preamble + text, options)).toEqual({
      keys: ['a', 'b', 'a'],
      warnings: [expect.stringMatching(/^Skipped \d lines? above the data/)],
    });
  });
});

test('a trace that cannot be separated from other output is rejected, not read as keys', async () => {
  await expect(readTraceOrSizeLog(`${'listening\n'.repeat(20_000)}${TRACE}`)).rejects.toThrow(
    'Line 20001: an LRU Lens trace starts here',
  );
  await expect(readTraceOrSizeLog(TRACE.replace(/^(?=.)/gm, 'app-1 | '))).rejects.toThrow(/was reformatted/);
});

test('a trace that was saved as a JSON array is named as such', async () => {
  const records = TRACE.trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  await expect(readTraceOrSizeLog(JSON.stringify(records, null, 2))).rejects.toThrow(
    /^Line 3: .*was reformatted/,
  );
});

test.each([
  ['New York\nSan Jose\n1\n2\n1', ['New York', 'San Jose', '1', '2', '1'], /^Read "New York" as a key/],
  ['New York\n\n1\n\n2\n', ['New York', '1', '2'], /^Read "New York" as a key/],
  ['Blocks read in March\n\n1\n2', ['1', '2'], /^Skipped 1 line .*"Blocks read in March"/],
  ['page\n1\n2', ['1', '2'], /^Skipped 1 line .*"page"/],
  ['New York\nkey\na', ['a'], /^Skipped 1 line .*"New York"/],
])('the text lines at the top of %j are kept or reported', async (text, keys, warning) => {
  expect(await parseWithWarnings(text)).toEqual({ keys, warnings: [expect.stringMatching(warning)] });
});

test('keys that look like comments are kept', async () => {
  for (const keys of [
    ['#fff', '#000'],
    ['# a', 'b', '# a'],
    ['> 1', '> 2'],
  ]) {
    expect(await parseWithWarnings(keys.join('\n'))).toEqual({ keys, warnings: [] });
  }
});
