import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseAccessLog, parseWeightedLog } from '../../index.js';

const readSample = (name) => readFileSync(new URL(`../samples/${name}`, import.meta.url));
const EXPECTED = JSON.parse(String(readSample('expected.json')));
const joinLines = (...parts) => `${parts.join('\n')}\n`;

const REFUSALS = {
  'spaces.txt': /key column is ambiguous.*0 \("1", …\), 1 \("7", …\), 2 \("512", …\)/,
  'mixed-arity.txt': /^Line 1: "1" has 1 cell, but the table has 2/,
  'binary.bin': /binary data/,
};

test.each(EXPECTED)('the sample $file', async ({ file, options, keys }) => {
  const read = parseAccessLog(readSample(file), options);
  if (keys) expect(await read).toEqual(keys);
  else await expect(read).rejects.toThrow(REFUSALS[file]);
});

const request = (text, rest = '200 10') => `127.0.0.1 - - [20/Dec/2026:06:04:42 +0000] "${text}" ${rest}`;
const NGINX = joinLines(
  request('GET /a?x=1,2;3 HTTP/1.1', '200 274 "-" "Mozilla/5.0 \\x22q\\x22 (KHTML, like Gecko)"'),
  request('\\x16\\x03\\x01 hello', '400 157 "-" "-"'),
  request('POST /a HTTP/1.1'),
  `shop.test:80 ${request('HEAD /b HTTP/2.0', '200 0')}`,
  request('GET /b', '200 33'),
  request('GET /b HTTP/1.1', '304 -'),
  'half a line',
);
const monitor = (command, source = '0 [::1]:39564') => `1797746682.569076 [${source}] ${command}`;

describe('only lookups count', () => {
  test.each([
    ['nginx', NGINX, ['/a?x=1,2;3', '/b', '/b', '/b']],
    [
      'Redis MONITOR',
      joinLines(
        'OK',
        ...['"PING"', '"SET" "a" "1,2"', '"get" "my key"', '"MGET" "a" "b"', '"HGET" "h" "f"'].map(
          (command) => monitor(command),
        ),
        monitor('"GET" "caf\\xc3\\xa9 \\"5%\\""', '0 lua'),
        monitor('"GET" "a"', '2 unix:/tmp/redis.sock'),
      ),
      ['my key', 'a', 'b', 'h', 'café "5%"', '[2] a'],
    ],
    [
      'IIS, whose fields change',
      joinLines(
        '#Software: Microsoft Internet Information Services 10.0',
        '#Fields: time cs-method cs-uri-stem cs-uri-query',
        '10:00:00 GET /a x=1',
        '10:00:01 POST /a -',
        '#Fields: cs-uri-stem cs-uri-query cs-method',
        '/b - GET',
      ),
      ['/a?x=1', '/b'],
    ],
    [
      'CloudFront',
      joinLines('#Version: 1.0', '#Fields: time cs-uri-stem agent', '10:00:00\t/a\tx y'),
      ['/a'],
    ],
    ['a trace of a disk', joinLines('time,type,lbn', '1,Read,7', '2,Write,8', '3,Read,7'), ['7', '7']],
    [
      'JSON Lines among other output',
      joinLines(
        '> shop@1.0.0 start',
        '{"msg":"up"}',
        ...['get', 'set', 'get', 'get', 'get'].map((op) => `{"c":{"key":"${op[0]}"},"msg":"cache ${op}"}`),
      ),
      ['g', 'g', 'g', 'g'],
    ],
    [
      'JSON Lines of requests',
      joinLines('{"req":{"method":"GET","url":"/a"},"pid":1}', '{"req":{"method":"PUT","url":"/b"},"pid":1}'),
      ['/a'],
    ],
  ])('in %s', async (_, text, keys) => expect(await parseAccessLog(text)).toEqual(keys));

  test('with no header too, unless every row is asked for', async () => {
    const text = joinLines('a,get', 'b,set', 'a,gets');
    expect(await parseAccessLog(text, { column: 0 })).toEqual(['a', 'a']);
    expect(await parseAccessLog(text, { column: 0, allRows: true })).toEqual(['a', 'b', 'a']);
  });

  test('and what was left out is told', async () => {
    const warnings = [];
    await parseAccessLog(NGINX, { onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([
      expect.stringContaining('2 rows such as "POST"'),
      expect.stringContaining('first line 7'),
    ]);
  });
});

test.each([
  [['New York', 'San Jose', 'New York']],
  [['user 1', 'user 2', 'user 3']],
  [['0 0', '0 1', '1 0', '1 1', '2 0']],
  [['1 2 3', '2 3 4', '1 2 3']],
  [['GET /a', 'GET /b', 'GET /a']],
  [['key lime', 'apple pie']],
  [['SELECT a FROM t', 'SELECT b FROM u WHERE c = 1']],
  [['2026-03-01 10:00:00', '2026-03-01 10:00:01', '2026-03-01 10:00:02']],
  [['2026-03-01 Oslo', '2026-03-02 Oslo', '2026-03-02 Rome']],
  [['10:00:00 Oslo', '09:00:00 Rome', '10:00:00 Oslo', '08:00:00 Oslo']],
  [['[1]', '[2]', '[1]']],
  [['[INFO] a', '[INFO] b']],
  [['{a}', '{b}']],
  [['title', '-----', 'a']],
])('the keys %j are not split', async (keys) => {
  expect(await parseAccessLog(joinLines(...keys))).toEqual(keys);
  expect(await parseAccessLog(joinLines(...keys), { column: 0 })).toEqual(keys);
});

test.each([
  ['a time and a key', joinLines('1700000000 a', '1700000000 a', '1700000001 b'), {}, ['a', 'a', 'b']],
  ['quoted words', joinLines('# time key', '1  "a b"', '2  c'), {}, ['a b', 'c']],
  ['a space for a delimiter', joinLines('a x', 'b y', 'a x'), { delimiter: ' ', column: 0 }, ['a', 'b', 'a']],
  ['another delimiter', joinLines('a:x', 'b:y'), { delimiter: ':', column: 1 }, ['x', 'y']],
  [
    'a console with no times',
    joinLines('Navigated to x', 'a.js:1 a, b', 'VM12:3 c', 'a.js:1 a, b'),
    {},
    ['a, b', 'c', 'a, b'],
  ],
  [
    'a word of a message',
    joinLines('2026-03-01 10:00:00,123 INFO got a in 3ms'),
    { column: 'word 2' },
    ['a'],
  ],
  [
    'a MySQL table',
    joinLines('+---+-----+', '| n | key |', '+---+-----+', '| 1 | a|b |', '+---+-----+', '1 row in set'),
    {},
    ['a|b'],
  ],
  [
    '64-bit ids',
    '[9007199254740993, 9007199254740992, 0.12345678901234568]',
    {},
    ['9007199254740993', '9007199254740992', '0.12345678901234568'],
  ],
  ['lists of arguments', '[[1, 2],\n[1,2]]', {}, ['[1,2]', '[1,2]']],
  ['an object as the key', '{"q":{"a":1},"n":1}', { column: 'q' }, ['{"a":1}']],
  ['objects under a header', joinLines('key', '{"a":1}', '{"a":2}'), {}, ['{"a":1}', '{"a":2}']],
])('a log with %s', async (_, text, options, keys) =>
  expect(await parseAccessLog(text, options)).toEqual(keys),
);

test.each([
  ['JSON with no evident key', '{"user":"a","item":"b"}', /"user" \(0\), "item" \(1\)/],
  [
    'messages that never repeat',
    joinLines('10:00:00 INFO a 1ms', '10:00:01 INFO a 2ms'),
    /"message" \(2\), "word 1"/,
  ],
  ['a broken JSON line', '{"key":1}\n{"key":', /^Line 2: .* is not valid JSON/],
  ['a cut-off array', '[\n"a",\n"b"', /^Line 3: .*truncated/],
  ['two arrays', '[\n"a"\n]\n[\n"b"\n]', /^Line 4: .*follows the end/],
])('%s is rejected with the cause', (_, text, message) =>
  expect(parseAccessLog(text)).rejects.toThrow(message),
);

describe('a log that the first release read is still read', () => {
  test.each([
    [
      'no lookups',
      joinLines('key,op', 'a,set', 'b,delete'),
      ['a', 'b'],
      /no lookups, only 2 rows such as "set"/,
    ],
    [
      'rows that are newest first',
      joinLines('time,key', ...[9, 8, 7, 6, 5, 4].map((time) => `${time},a`)),
      Array(6).fill('a'),
      /newest first/,
    ],
    [
      'lines of another kind',
      joinLines(...Array(3000).fill(request('GET /a')), ...Array(400).fill('x')),
      Array(3000).fill('/a'),
      /400 lines that could not be parsed .*first line 3001/,
    ],
  ])('with %s, and one warning', async (_, text, keys, warning) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const onWarning = vi.fn();
    expect([await parseAccessLog(text), await parseAccessLog(text, { onWarning })]).toEqual([keys, keys]);
    for (const listener of [warn, onWarning])
      expect(listener.mock.calls).toEqual([[expect.stringMatching(warning)]]);
  });

  test.each([
    ['a write before the first lookup', joinLines('key,op', 'a,set', 'b,get'), {}, ['b']],
    ['a key in brackets', '[2] a', {}, ['[2] a']],
    [
      'a row cut short',
      joinLines('time key size', ...Array(30).fill('1 a 5'), '2 b'),
      {},
      Array(30).fill('a'),
    ],
    [
      'cells that look like a console',
      joinLines('file,key', 'a.js:1 x,a', 'a.js:2 y,b'),
      { column: 'key' },
      ['a', 'b'],
    ],
    ['a comment that looks like W3C', joinLines('#Fields: a b', 'time,key', '1,a'), {}, ['a']],
    [
      'JSON cut off below a banner',
      joinLines('> shop start', ...Array(3).fill('{"key":"a"}'), '{"ke'),
      {},
      ['a', 'a', 'a'],
    ],
  ])('with %s', async (_, text, options, keys) => expect(await parseAccessLog(text, options)).toEqual(keys));
});

test('a field that holds a request line gives its method and its URL', async () => {
  const requests = ['GET /a HTTP/1.1', 'POST /a HTTP/1.1', '', 'HEAD /a HTTP/2.0', 'GET /b c HTTP/1.1'];
  const json = joinLines(
    ...requests.map((request) => JSON.stringify({ remote_addr: '::1', request, status: 200 })),
  );
  expect(await parseAccessLog(json)).toEqual(['/a', '/a', '/b c']);
  expect(await parseAccessLog(json, { column: 'request' })).toEqual([requests[0], ...requests.slice(3)]);
  expect(await parseAccessLog(json, { allRows: true })).toEqual(['/a', '/a', '/a', '/b c']);
  expect(await parseAccessLog(joinLines('time,request', `1,${requests[0]}`, `2,${requests[1]}`))).toEqual([
    '/a',
  ]);
});

test('HAR entries are sorted by their start time, in any time zone', async () => {
  const entries = [
    ['2027-01-01T00:00:03Z', '/d'],
    [undefined, '/e'],
    ['2027-01-01T02:00:01+02:00', '/a'],
    ['2027-01-01T00:00:02.000900Z', '/c'],
    ['2027-01-01T00:00:02.000100Z', '/b'],
  ].map(([startedDateTime, url]) => ({ startedDateTime, request: { method: 'GET', url } }));
  expect(await parseAccessLog(JSON.stringify({ log: { entries } }))).toEqual(['/a', '/b', '/c', '/d', '/e']);
});

test.each([' ', '\t'])(
  'a quoted W3C field may hold doubled quotes and backslashes, between %j',
  async (separator) => {
    const agents = ['"One ""x"" y"', '"C:\\ dir\\"', '""', '"a \\"b\\" c"'];
    const text = joinLines(
      '#Fields: cs(User-Agent) cs-method cs-uri-stem',
      ...agents.map((agent) => [agent, 'GET', '"/a"'].join(separator)),
    );
    expect(await parseAccessLog(text)).toEqual(Array(4).fill('/a'));
    expect((await parseAccessLog(text, { column: 0, onWarning() {} })).slice(0, 2)).toEqual([
      'One "x" y',
      'C:\\ dir\\',
    ]);
  },
);

test("CloudFront's fields are recognized in JSON and in CSV", async () => {
  const header = ['x-edge-location', 'cs-method', 'cs-uri-stem', 'cs-uri-query', 'sc-status', 'sc-bytes'];
  const rows = [
    ['SFO5', 'GET', '/i', 'a=1', '200', '900'],
    ['SFO5', 'GET', '/i', '-', '200', '50'],
    ['SFO5', 'PUT', '/i', '-', '200', '1'],
    ['SFO5', 'GET', '/i', 'a=1', '304', '7'],
  ];
  const records = rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
  for (const text of [
    joinLines(...records.map((record) => JSON.stringify(record))),
    JSON.stringify(records),
    joinLines(header, ...rows),
  ]) {
    const { keys, weights } = await parseWeightedLog(text);
    expect([keys, [...weights]]).toEqual([
      ['/i?a=1', '/i', '/i?a=1'],
      [900, 50, 900],
    ]);
  }
});

test("nginx's uri and args are joined", async () => {
  const text = joinLines('{"method":"GET","uri":"/a","args":"x=1"}', '{"method":"GET","uri":"/a","args":""}');
  expect(await parseAccessLog(text)).toEqual(['/a?x=1', '/a']);
  expect(await parseAccessLog(text, { column: 'uri' })).toEqual(['/a', '/a']);
});

test('a JSON array gives its strings, whatever they hold and however it is indented', async () => {
  const key = fc.string({ unit: fc.constantFrom(...'a"\\[]{},: \n'), minLength: 1 });
  const property = fc.asyncProperty(fc.array(key), fc.nat(2), async (keys, indent) => {
    expect(await parseAccessLog(JSON.stringify(keys, null, indent))).toEqual(keys);
  });
  await fc.assert(property, { seed: 1 });
});

test('a HAR file on one line may be longer than a line can be, and so may one response', async () => {
  const entry = (url, text) => ({
    request: { method: 'GET', url },
    response: { content: { size: 5, text } },
  });
  const entries = [entry('/a', 'x\\"]'.repeat(300_000)), entry('/b', ''), entry('/a', '')];
  const text = JSON.stringify({ log: { pages: [{ entries: [1] }], entries } });
  const { keys, weights } = await parseWeightedLog(Buffer.from(text));
  expect([keys, [...weights]]).toEqual([
    ['/a', '/b', '/a'],
    [5, 5, 5],
  ]);
});

test('a response with no body weighs what its key weighs elsewhere, and a bad size is rejected', async () => {
  expect([...(await parseWeightedLog(NGINX)).weights]).toEqual([274, 33, 33, 33]);
  await expect(parseWeightedLog('key,n\na,1')).rejects.toThrow(/Set sizeColumn to one of/);
  await expect(parseWeightedLog('key;n\na;1,5', { sizeColumn: 'n' })).rejects.toThrow(
    /"1,5" in the size column/,
  );
});
