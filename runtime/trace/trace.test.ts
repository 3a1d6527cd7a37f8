import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { droppedEvents } from '../cache/probe.js';
import { targets } from '../cache/registry.js';
import { LruCache, memoize } from '../index.js';
import { HIT, NOTICE } from '../protocol/event-codes.js';
import { createEmptyEvent } from '../protocol/events.js';
import { parseTrace, predictHits, recordTrace, serializeTrace, stateAt, TraceFileError } from './index.js';
import { getTraceContent, toTrace } from './trace.js';

const SAMPLE = readFileSync(new URL('files/samples/version-1.jsonl', import.meta.url), 'utf8');
const LINES = SAMPLE.trimEnd().split('\n');
const getLabels = (entries) => entries.map(({ label }) => label);

/** Returns the full state of every cache at every event. */
function getHistory(trace) {
  const { timeline } = getTraceContent(trace);
  return Array.from({ length: trace.events.length + 1 }, (_, position) =>
    trace.caches.map(({ id }) => {
      const state = timeline.computeState(id, position);
      return [state.status, state.disposed, state.toSnapshot()];
    }),
  );
}

describe('recording', () => {
  test('one begun midway starts from the state of that moment', () => {
    const cache = new LruCache({ name: 'c', maxSize: 2 });
    cache.set('a', 1);
    cache.set('b', 2);
    cache.get('a');
    const recording = recordTrace(cache);
    cache.set('c', 3);
    const trace = recording.stop();
    cache.set('late', 4);
    expect(recording.stop()).toBe(trace);
    expect(stateAt(trace, 'c', 0)).toMatchObject({
      hits: 1,
      entries: [{ label: '"a"', hits: 1 }, { label: '"b"' }],
    });
    expect(getLabels(stateAt(trace, 'c').entries)).toEqual(['"c"', '"a"']);
    expect([...trace.events]).toMatchObject([
      { sequence: 1, kind: 'eviction', cache: 'c', label: '"b"' },
      { sequence: 2, kind: 'put', label: '"c"', value: 3, origin: 'code' },
    ]);
    expect([trace.events.at(-1).kind, trace.events.at(2), trace.warnings]).toEqual(['put', undefined, []]);
  });

  test('at its limit it stops, warns and keeps its events', async () => {
    const cache = new LruCache({ name: 'c', maxSize: Infinity });
    const recording = recordTrace(cache, { maxEvents: 100 });
    cache.set(0, 0);
    expect([recording.size, recording.full]).toEqual([1, false]);
    for (let key = 1; key < 50_000; key++) cache.set(key, key);
    expect([recording.size, recording.full]).toEqual([100, true]);
    const trace = await parseTrace(serializeTrace(recording.stop()));
    expect(trace.warnings).toEqual(['The recording stopped at its limit, after 100 events.']);
    expect(stateAt(trace, 'c').size).toBe(100);
  });

  test('a gap is marked, in the file too, and the state after it is right', async () => {
    const cache = new LruCache({ name: 'c', maxSize: 5 });
    const recording = recordTrace(cache);
    cache.set(1, 1);
    // Simulates a stack overflow while an event is reported.
    targets.get(cache).droppedEventCount++;
    droppedEvents.total++;
    cache.set(2, 2);
    const trace = await parseTrace(serializeTrace(recording.stop()));
    const gap = [...trace.events].find(({ kind }) => kind === 'gap');
    expect(trace.warnings).toEqual([expect.stringContaining(`a gap, at event ${gap.sequence}`)]);
    expect(() => stateAt(trace, 'c', gap.sequence)).toThrow(/inside a gap/);
    expect(getLabels(stateAt(trace, 'c').entries)).toEqual(['2', '1']);
    expect(predictHits(trace, 'c', [5])[0].accuracy).toBe('estimate');
  });

  test('wrong arguments are clear errors', () => {
    const twins = [new LruCache({ name: 'twin' }), new LruCache({ name: 'twin' })];
    const trace = recordTrace(twins).stop();
    expect(() => recordTrace(new Map())).toThrow(/given to observe\(\); got \[object Map\]/);
    expect(() => recordTrace(twins, { maxEvents: 0 })).toThrow(/maxEvents must be/);
    expect(() => stateAt(trace, 'fib')).toThrow('no cache "fib". It has "twin"');
    expect(() => stateAt(trace, 'twin')).toThrow('Pass an id instead: 1, 2');
    expect(() => stateAt(trace, 2, 1)).toThrow('from 0 to 0; got 1');
    expect(() => stateAt({}, 'twin')).toThrow(/Expected a trace/);
    expect(() => serializeTrace(trace, { anonymise: true })).toThrow(/Unknown option "anonymise"/);
  });
});

describe('files', () => {
  test('the frozen sample of version 1 opens, and is written back as it was', async () => {
    const trace = await parseTrace(SAMPLE);
    expect(stateAt(trace, 'users', 0).entries).toMatchObject([{ label: '"zoë"', hits: 1 }, { value: '12n' }]);
    expect(stateAt(trace, 'users')).toMatchObject({
      maxSize: Infinity,
      entries: [{ value: 'NaN' }, { hits: 1 }],
    });
    const { entries, pinned, ...info } = stateAt(trace, 'fib');
    expect([getLabels(entries), getLabels(pinned).sort()]).toEqual([
      ['fib(4)', 'fib(2)'],
      ['fib(0)', 'fib(1)'],
    ]);
    expect(info).toEqual({ hits: 4, misses: 3, evictions: 1, size: 2, maxSize: 2 });
    expect(serializeTrace(trace)).toBe(SAMPLE.replace('"version":1', '"version":3'));
  });

  test('export then import gives the same events, and the same state at every event', async () => {
    const key = fc.constantFrom(
      0,
      -0,
      1.5,
      NaN,
      1n,
      '1',
      '',
      'a\nb',
      '\ud800',
      'é\u2028',
      'x'.repeat(500),
      {},
      null,
    );
    const names = fc.constantFrom('get', 'set', 'set', 'delete', 'call', 'call', 'resize', 'clear');
    const operations = fc.array(fc.tuple(names, key, key, fc.constantFrom(0, 1, 3, Infinity)), {
      maxLength: 25,
    });
    await fc.assert(
      fc.asyncProperty(operations, operations, async (before, during) => {
        const cache = new LruCache({ name: 'c "1"', maxSize: 3, ttl: 1e7 });
        const inner = memoize((a) => a.toString(), { name: 'inner', maxSize: 2, initial: [[[0], 'pinned']] });
        const outer = memoize((a, b) => [inner(a), b], { name: 'outer', maxSize: 2 });
        const run = ([name, a, b, size]) => {
          if (name !== 'call') cache[name](name === 'resize' ? size : a, b);
          else if (a === null) expect(() => outer(a, b)).toThrow(TypeError);
          else outer(a, b);
        };
        before.forEach(run);
        const recording = recordTrace([cache, inner, outer]);
        during.forEach(run);
        const trace = recording.stop();
        const imported = await parseTrace(gzipSync(serializeTrace(trace)));
        expect([imported.caches, [...imported.events]]).toEqual([trace.caches, [...trace.events]]);
        expect(getHistory(imported)).toEqual(getHistory(trace));
        expect(stateAt(imported, 'outer')).toMatchObject(outer.cacheInfo());
      }),
      { seed: 4, numRuns: 40 },
    );
  });

  test('an event that contradicted the live state stays a gap, and does not count as corruption', async () => {
    const { timeline } = getTraceContent(await parseTrace(SAMPLE));
    timeline.append({ ...createEmptyEvent(), code: HIT, cache: 1, key: 'absent' });
    const imported = await parseTrace(serializeTrace(toTrace({ timeline })));
    expect(imported.warnings).toEqual([expect.stringContaining('a gap')]);
  });

  test('an anonymized trace holds nothing of keys, values, errors, notices or URLs', async () => {
    const f = memoize(
      (key) => {
        if (key === 987654321) throw new Error('secret');
        return 'secret value';
      },
      { name: 'f', initial: [[['secret pin'], 987654321]] },
    );
    const cache = new LruCache({ name: 'https://secret.test/' });
    f('secret start');
    const recording = recordTrace([f, cache]);
    for (const key of [{ secret: 1 }, { secret: 1 }, Symbol('secret'), 'secret'.repeat(99), 'secret start'])
      f(key);
    expect(() => f(987654321)).toThrow();
    const { timeline } = getTraceContent(recording.stop());
    Object.assign(timeline.caches.get(1), {
      store: '/secret',
      source: { id: 1, kind: 'page', label: 'secret' },
    });
    timeline.append({
      ...createEmptyEvent(),
      code: NOTICE,
      cache: 1,
      detail: { topic: 'store', message: 'secret' },
    });

    const text = serializeTrace(toTrace({ timeline }), { anonymize: true });
    expect(text).not.toMatch(/secret|987654321|\\u001[def]/);
    const trace = await parseTrace(text);
    expect(trace.caches.map(({ name }) => name)).toEqual(['f', 'cache 1']);
    expect(getLabels(stateAt(trace, 'f').entries)).toEqual(['f(k1)', 'f(k6)', 'f(k5)', 'f(k4)', 'f(k3)']);
    expect([...trace.events].some((event) => 'value' in event)).toBe(false);
  });
});

describe('bad files', () => {
  test.each([
    ['plain', Buffer.from(SAMPLE)],
    ['gzipped', gzipSync(SAMPLE)],
  ])('truncated at any byte, a %s trace is read up to its last complete event', async (kind, bytes) => {
    const events = [...(await parseTrace(bytes)).events];
    let opened: number | undefined;
    for (let length = 0; length < bytes.length - 1; length++) {
      const trace = await parseTrace(bytes.subarray(0, length)).catch((error) => error);
      if (trace instanceof TraceFileError && opened === undefined) continue;
      expect(trace.warnings).toEqual([expect.stringMatching(/truncated at line \d+/)]);
      expect(trace.events.length).toBeGreaterThanOrEqual(opened ?? 0);
      opened = trace.events.length;
      expect(trace.events.at(-1)).toEqual(events[opened - 1]);
      if (kind === 'plain' && bytes[length - 1] === 10 && length > SAMPLE.indexOf('[1,')) {
        expect(opened).toBe(String(bytes.subarray(0, length)).match(/^\[\d/gm).length);
      }
    }
    expect(opened).toBe(events.length);
  });

  const changeLine = (line, change) => LINES.with(line - 1, change(LINES[line - 1])).join('\n');
  const header = (fields) => changeLine(1, (line) => JSON.stringify({ ...JSON.parse(line), ...fields }));

  test.each([
    ['nothing', '', /The file is empty/],
    ['a log', '1\n2\n', /^Line 1: this is not an LRU Lens trace.*parseAccessLog/],
    ['other JSON', '{"traceEvents":[]}', /^Line 1: this is not an LRU Lens trace/],
    ['a newer version', header({ version: 4, events: 'other' }), /version 4, which is newer/],
    ['a bad header', header({ events: -1 }), /^Line 1: .*header is invalid at "events"/],
    ['too many events', header({ events: 2e7 }), /^Line 1: 20,000,000 .* exceed the limit of 18,000,000/],
    ['a bad cache', changeLine(2, (line) => line.replace('"cache",', '3,')), /^Line 2: .*"cache.kind"/],
    ['a lost entry', LINES.toSpliced(2, 1).join('\n'), /^Line 4: the state above has only 1 of its 2/],
    ['a key twice', changeLine(3, () => LINES[3]), /^Line 4: .*has a duplicate key/],
    ['a lost event', LINES.toSpliced(-2, 1).join('\n'), /ends after \d+ events, but should have/],
    ['a broken line', changeLine(12, (line) => line.slice(0, 4)), /^Line 12: .* is not valid JSON/],
    [
      'an impossible event',
      changeLine(12, () => '[0,1,"x"]'),
      /^Line 12: this hit refers to "x", which is not in/,
    ],
    ['an unknown cache', changeLine(12, () => '[1,9,"x"]'), /^Line 12: .*cache 9, which is not declared/],
    ['a bad depth', changeLine(12, () => '[65,2,1,null,null,1e9]'), /^Line 12: a call's depth must be/],
    ['deep nesting', changeLine(12, () => '['.repeat(1e6)), /^Line 12: nested deeper than the limit/],
    ['two traces', SAMPLE + SAMPLE, /Split the concatenated files/],
  ])('%s gets a message with the cause and the location', async (_, text, message) => {
    await expect(parseTrace(text)).rejects.toThrow(message);
  });

  test('a mutated file gives a clear error or a trace on which everything works', async () => {
    const tokens = [
      '',
      'null',
      '-1',
      '0',
      '2',
      '13',
      '14',
      '15',
      '1.5',
      '1e999',
      '99999999999',
      '"x"',
      '"NaN"',
      '"\\u001d"',
      '[]',
      '{}',
      'true',
    ];
    const mutations = {
      token: (text, index, by) => {
        const found = [...text.matchAll(/"(?:\\.|[^"\\\n])*"(?!:)|[\d.]+|null/g)];
        const match = found[index % found.length];
        return (
          text.slice(0, match.index) + tokens[by % tokens.length] + text.slice(match.index + match[0].length)
        );
      },
      code: (text, index, by) => {
        const lines = text.split('\n');
        return lines
          .with(index % lines.length, lines[index % lines.length].replace(/^\[\d+/, `[${by % 65536}`))
          .join('\n');
      },
      swap: (text, index, by) => {
        const lines = text.split('\n');
        const [a, b] = [index % lines.length, by % lines.length];
        return lines.with(a, lines[b]).with(b, lines[a]).join('\n');
      },
      cut: (text, index) => text.slice(0, 60 + (index % text.length)),
    };
    const offset = fc.noBias(fc.nat());
    const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(mutations)), offset, offset), {
      maxLength: 2,
    });
    const outcomes = { opened: 0, refused: 0 };
    await fc.assert(
      fc.asyncProperty(
        edits,
        fc.boolean(),
        fc.option(fc.tuple(offset, offset), { freq: 2 }),
        async (list, zip, flip) => {
          const text = list.reduce(
            (mutated, [name, index, by]) => mutations[name](mutated, index, by),
            SAMPLE,
          );
          const bytes = zip ? gzipSync(text) : Buffer.from(text);
          if (flip) bytes[flip[0] % bytes.length] ^= 1 << (flip[1] % 8);
          const trace = await parseTrace(bytes).catch((error) => error);
          if (trace instanceof Error) {
            expect(trace).toBeInstanceOf(TraceFileError);
            expect(trace.message).toMatch(/^Line \d+: |at or before byte|before its first line/);
            outcomes.refused++;
            return;
          }
          outcomes.opened++;
          const again = await parseTrace(serializeTrace(trace));
          expect([...again.events]).toEqual([...trace.events]);
          for (const { id } of trace.caches) {
            const state = getTraceContent(trace).timeline.getLatestState(id);
            if (state.status === 'known') expect(stateAt(trace, id).entries).toHaveLength(state.size);
            expect(predictHits(trace, id, [2])[0].hits).toBeGreaterThanOrEqual(0);
          }
        },
      ),
      { seed: 4, numRuns: 600 },
    );
    expect(Math.min(outcomes.opened, outcomes.refused)).toBeGreaterThan(100);
  });
});
