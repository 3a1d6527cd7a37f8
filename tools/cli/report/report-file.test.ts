import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { LruCache, memoize } from '../../../runtime/index.js';
import { findings, recordTrace, serializeTrace } from '../../../runtime/trace/index.js';
import { parseCommand } from '../command-line.js';
import { reportFile } from './report-file.js';

const directory = mkdtempSync(join(tmpdir(), 'lru-lens-report-'));
afterAll(() => rmSync(directory, { recursive: true }));

let files = 0;
function file(text) {
  const path = join(directory, String(files++));
  writeFileSync(path, text);
  return path;
}
const log = (length, keyAt) => file(Array.from({ length }, (_, index) => `k${keyAt(index)}`).join('\n'));

function record(program) {
  const recording = recordTrace();
  program();
  const trace = recording.stop();
  return { trace, path: file(serializeTrace(trace)) };
}

async function report(...args) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    const code = await reportFile(parseCommand(['report', ...args]));
    return { code, text: write.mock.calls.join('') };
  } finally {
    write.mockRestore();
  }
}
const json = async (...args) => JSON.parse((await report(...args, '--json')).text);

const loop = (maxSize, square = (n) => n * n) =>
  record(() => {
    const f = memoize(square, { name: 'f', maxSize });
    for (let index = 0; index < 100; index++) f(index % 10);
  });

describe('a trace', () => {
  test('has its counts, its sizes, and the findings that code gets', async () => {
    const { trace, path } = loop(5);
    const { caches, findings: found } = await json(path);
    const goals = [0.9, 0.95, 0.99].map((share) => ({ share, size: 10, hits: 90 }));
    expect(caches.find(({ name }) => name === 'f')).toMatchObject({
      hits: 0,
      misses: 100,
      evictions: 95,
      sizing: { goals },
    });
    expect(found).toMatchObject(findings(trace));
    const { code, text } = await report(path);
    expect([
      code,
      (await report(path, '--check')).code,
      (await report(loop(10).path, '--check')).code,
    ]).toEqual([0, 1, 0]);
    expect(text).toMatch(/95% of possible hits +10 +90\.0% +10\n[\s\S]*f: Cache thrashing/);
  });

  test('prints sizing only where a size could matter, and no goal is 0', async () => {
    const { path } = record(() => {
      const constant = memoize(() => 1, { name: 'constant' });
      const unique = memoize((n) => n, { name: 'unique' });
      const countdown = memoize((n) => n && countdown(n - 1), { name: 'countdown' });
      const seeded = memoize((n) => n, { name: 'seeded', initial: [[[0], 0]] });
      countdown(5);
      for (let index = 0; index < 200; index++)
        [constant(), unique(index), seeded(index < 196 ? 0 : 1 + (index % 2))];
    });
    const { text } = await report(path);
    expect(text.match(/^\w+(?= · \d+ accesses)/gm)).toEqual(['seeded']);
    const goalSizes = (await json(path)).caches.flatMap(
      ({ sizing }) => sizing?.goals.map(({ size }) => size) ?? [],
    );
    expect(Math.min(...goalSizes)).toBe(1);
  });

  test('is compared with an earlier one', async () => {
    const args = [loop(10, (n) => (n === 3 ? 0 : n * n)).path, '--against', loop(5).path];
    const { comparison } = await json(...args);
    expect(comparison).toMatchObject({
      findings: { came: [], went: [{ kind: 'thrashing' }] },
      results: [{ label: 'f(3)', before: 9, after: 0 }],
    });
    expect((await report(...args)).text).toMatch(/100 → 10[\s\S]*Resolved in f[\s\S]*f\(3\) +9 +0/);
  });

  test('cannot command the terminal by a name or a key', async () => {
    const { path } = record(() => {
      const cache = new LruCache({ name: '\x1b[2J\x9b\u202e', maxSize: 1 });
      for (let index = 0; index < 100; index++)
        cache.get(`\x9d${index % 2}`) ?? cache.set(`\x9d${index % 2}`, 1);
    });
    for (const args of [[], ['--json']])
      expect((await report(path, ...args)).text).toContain('\\u001b[2J\\u009b\\u202e');
  });
});

describe('a log', () => {
  test('has the counts of a real cache of the given size', async () => {
    const keyAt = (index) => (index * index) % 101;
    const cache = new LruCache({ maxSize: 20 });
    for (let index = 0; index < 500; index++) cache.get(keyAt(index)) ?? cache.set(keyAt(index), 1);
    const { hits, misses, evictions } = cache.info();
    expect((await json(log(500, keyAt), '--size', '20')).caches).toMatchObject([{ hits, misses, evictions }]);
  });

  test('fails the check at a size that thrashes, and passes at the advised one', async () => {
    const path = log(1000, (index) => index % 50);
    const message = expect.stringContaining('950 of 1,000 misses recomputed one of 50 keys');
    const fix = expect.stringContaining('from 49 to 50');
    expect((await json(path, '--size', '49')).findings).toMatchObject([{ kind: 'thrashing', message, fix }]);
    expect((await report(path, '--size', '49', '--check')).code).toBe(1);
    expect((await report(path, '--size', '50', '--check')).code).toBe(0);
  });

  test('fails the check if its keys hardly ever come again', async () => {
    expect((await json(log(2000, (index) => index))).findings).toMatchObject([{ kind: 'growth' }]);
    expect(
      (
        await report(
          log(2000, (index) => index % 1000),
          '--check',
        )
      ).code,
    ).toBe(0);
  });

  test('is compared with another', async () => {
    const { comparison } = await json(file('a\nb\nc\n'), '--against', file('a\nb\na\n'));
    expect(comparison).toMatchObject({
      caches: [{ change: { hits: -1, misses: 1 } }],
      message: expect.stringContaining('after 2 lookups'),
    });
  });
});

test('what cannot be done is rejected with the cause, and no input is written over', async () => {
  const table = file('user,item\na,b\n');
  await expect(report(table)).rejects.toThrow('Set --column to one of: "user" (0), "item" (1)');
  await expect(report(table, '--html', table)).rejects.toThrow('would overwrite');
  await expect(report(table, '--html', join(directory, 'no/a.html'))).rejects.toThrow('Cannot write');
  await expect(report(join(directory, 'none'))).rejects.toThrow('no such file');
  await expect(report(directory)).rejects.toThrow('it is a directory');
  await expect(report(file(''))).rejects.toThrow('empty');
  await expect(report(file('a\n'), '--against', loop(5).path)).rejects.toThrow(
    'Compare two traces or two logs',
  );
  expect(readFileSync(table, 'utf8')).toBe('user,item\na,b\n');
});

describe('--json', () => {
  function recordUnmasked() {
    const load = memoize((options) => options.page, { name: 'load' });
    const login = memoize((user, password) => user + password.length, { name: 'login', key: (user) => user });
    const recording = recordTrace([load, login]);
    for (let index = 0; index < 20; index++) {
      load({ page: 1 });
      login('ann', `SECRET_${index}`);
    }
    return file(serializeTrace(recording.stop(), { maskCredentials: false }));
  }

  test('masks the credentials in the findings of a trace, unless --no-mask is given', async () => {
    const path = recordUnmasked();
    const [masked, unmasked] = [await json(path), await json(path, '--no-mask')];
    expect(unmasked.findings[0].message).toContain('login("ann", "SECRET_1")');
    expect(JSON.stringify(masked)).not.toContain('SECRET');
    expect(masked.findings.map(({ kind }) => kind)).toEqual(['key-too-narrow', 'fresh-argument']);
    expect(masked.caches).toEqual(unmasked.caches);
  });

  test('masks the keys at which two logs diverge', async () => {
    const [before, after] = ['a', 'b'].map((path) => file(`/x\n/x\n/${path}?token=SECRET_${path}\n`));
    const { comparison } = await json(after, '--against', before);
    expect(comparison.parting.after.label).toBe('/b?token=«masked-1»');
    expect(JSON.stringify(comparison)).not.toContain('SECRET');
  });

  test('with --anonymize has no key or path, and --check exits as it does without', async () => {
    const { code, text } = await report(recordUnmasked(), '--json', '--anonymize', '--check');
    expect(text).not.toMatch(/SECRET|ann"|lru-lens-report/);
    expect(code).toBe(1);
  });
});

test('the counts of a trace that began late are distinguished from those of the cache', async () => {
  const stat = memoize((n) => n, { name: 'stat' });
  for (const n of [1, 2, 3]) stat(n);
  const { path } = record(() => stat(1));
  expect((await report(path)).text.replace(/\s+/g, ' ')).toMatch(
    /stat 1 0 100.0% .* cover only the trace\. Hit rates with the earlier accesses: stat 25.0% of 4\./,
  );
});
