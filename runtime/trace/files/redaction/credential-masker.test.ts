import { expect, test } from 'vitest';
import { findNearestCall } from '../../../analysis/history/nearest-call.js';
import { describeKey } from '../../../capture/values/describe-key.js';
import { LruCache, memoize } from '../../../index.js';
import { HIT, NOTICE } from '../../../protocol/event-codes.js';
import { createEmptyEvent } from '../../../protocol/events.js';
import { addCurrentLabels } from '../../../protocol/key-id.js';
import { digestText } from '../../../protocol/text-digest.js';
import {
  compareTraces,
  findings,
  parseTrace,
  recordTrace,
  serializeTrace,
  stateAt,
  summarize,
} from '../../index.js';
import { getTraceContent } from '../../trace.js';
import { writeEntriesCsv, writeEventsCsv } from '../csv-export.js';

const DIGEST = /\b[\da-f]{16}(?:[\da-f]{16})?\b(?<!\.\d+)/;

function record(caches, run) {
  const recording = recordTrace(caches);
  run();
  return recording.stop();
}

const roundTrip = (trace) => parseTrace(serializeTrace(trace));
const getLabels = (trace, name) => stateAt(trace, name).entries.map(({ label }) => label);
const joinChunks = (chunks) => Array.from(chunks, ({ text }) => text).join('');

test('no export has a credential, in any field that holds application text', () => {
  const responses = new LruCache({ name: 'https://db/?password=SECRET_NAME' });
  const settings = new LruCache({ name: 'settings' });
  const getToken = memoize(() => 'SECRET_RESULT', { name: 'getToken' });
  const login = memoize(
    (user, password) => {
      if (user === 'bob') throw new Error(`${password} is wrong`);
      return { user, sessionToken: 'SECRET_FIELD' };
    },
    { name: 'login' },
  );
  responses.set('https://ann:SECRET_SNAPSHOT@example.com', 1);
  const trace = record([responses, settings, getToken, login], () => {
    responses.set('SECRET_ARGUMENT', 'a key that has no name here');
    settings.set('api_key', 'SECRET_SETTING');
    getToken();
    login('ann', 'SECRET_ARGUMENT');
    expect(() => login('bob', 'SECRET_THROWN')).toThrow();
  });
  const { timeline } = getTraceContent(trace);
  timeline.caches.get(1).source.label = 'https://example.com/#access_token=SECRET_PAGE';
  const detail = { topic: 'store', message: 'cannot connect to redis://:SECRET_NOTICE@cache' };
  timeline.append({ ...createEmptyEvent(), code: NOTICE, cache: 1, detail });
  const exportAll = (options) => [
    serializeTrace(trace, options),
    joinChunks(writeEventsCsv(timeline, options)),
    trace.caches
      .map(({ id }) => joinChunks(writeEntriesCsv(timeline, id, timeline.getLatestState(id), options)))
      .join(''),
  ];
  const countSecrets = (text) => new Set(text.match(/SECRET_[A-Z]+/g)).size;
  expect(exportAll({ maskCredentials: false }).map(countSecrets)).toEqual([9, 7, 5]);
  expect(exportAll({}).map(countSecrets)).toEqual([0, 0, 0]);
});

test('a positional argument is masked by the name of its parameter', async () => {
  const unlock = memoize((door, password) => door + String(password).length, { name: 'unlock' });
  const parse = memoize((token, depth) => token + depth, { name: 'parse' });
  const trace = await roundTrip(
    record([unlock, parse], () => [unlock('front', 1234), unlock('front', 'ab'), parse(17, 2)]),
  );
  expect(getLabels(trace, 'unlock')).toEqual([
    'unlock("front", "«masked-2»")',
    'unlock("front", «masked-1»)',
  ]);
  expect(getLabels(trace, 'parse')).toEqual(['parse(17, 2)']);
});

test.each([
  ['identity', undefined],
  ['structural', 'structural'],
  ['joined', ({ user, password }) => user + password],
  ['hashed', ({ password }) => digestText(password)],
  ['encoded', ({ user, password }) => btoa(`${user}:${password}`)],
])('%s keys stay distinct, and leave no digest or encoding of a password', async (_, key) => {
  const login = memoize((account) => account.user, { name: 'login', key, maxSize: 3 });
  const accounts = ['pw1x', 'pw2x', 'pw3x', 'pw4x'].map((password) => ({ user: 'ann', password }));
  const original = record(login, () => [0, 1, 0, 2, 3, 1, 3].map((index) => login(accounts[index])));
  const text = serializeTrace(original);
  expect(text).not.toMatch(DIGEST);
  expect(text).not.toMatch(new RegExp(`pw\\dx|${btoa('ann:pw')}`));
  const masked = await parseTrace(text);
  expect(summarize(masked)).toEqual(summarize(original));
  expect(new Set(getLabels(masked, 'login')).size).toBe(3);
});

test('the current labels of a mutated key are masked, and the key keeps its entry', async () => {
  const cache = new LruCache({ name: 'accounts' });
  const account = { password: 'pw1x' };
  const key = describeKey(account, { name: 'accounts', kind: 'cache' });
  const original = record(cache, () => cache.set(account, 1));
  const mutatedKey = addCurrentLabels(key, '{password: "pw2x"}');
  getTraceContent(original).timeline.append({ ...createEmptyEvent(), code: HIT, cache: 1, key: mutatedKey });
  expect(serializeTrace(original)).not.toMatch(/pw\dx/);
  const masked = await roundTrip(original);
  expect(masked.events.at(-1).label).toMatch(/^{password: "«masked-\d»"}$/);
  expect(stateAt(masked, 'accounts').entries).toMatchObject([{ hits: 1 }]);
});

test('a short password is masked in the result and the error of its own call only', async () => {
  const login = memoize(
    (user, password) => {
      if (user === 'bob') throw new Error(`${password} is wrong`);
      return `${user}:${password} in room 12345`;
    },
    { name: 'login' },
  );
  const rooms = new LruCache({ name: 'rooms' });
  const trace = record([login, rooms], () => {
    login('ann', 1234);
    expect(() => login('bob', 'p+w')).toThrow();
    rooms.set('ann', 'room 1234');
  });
  const values = Array.from((await roundTrip(trace)).events, ({ value }) => value).filter(Boolean);
  expect([...new Set(values)]).toEqual([
    '"ann:«masked-1» in room 12345"',
    'Error: «masked-2» is wrong',
    '"room 1234"',
  ]);
});

test('a digest is dropped where the preview may have cut a credential out, and kept otherwise', () => {
  const measure = memoize((input) => input.length, { name: 'measure' });
  const url = `https://example.com/${'a/'.repeat(70)}?pin=1234&${'b=1&'.repeat(40)}`;
  expect(serializeTrace(record(measure, () => measure(url)))).not.toMatch(DIGEST);
  measure.cacheClear();
  expect(serializeTrace(record(measure, () => measure(Array(500).fill(1))))).toMatch(DIGEST);
});

test('a masked trace has the same counts, order and findings', async () => {
  const fresh = memoize((options) => options.page, { name: 'fresh' });
  const small = memoize((url) => url.length, { name: 'small', maxSize: 4 });
  const narrow = memoize((user, apiKey) => user + apiKey.length, { name: 'narrow', key: (user) => user });
  const original = record([fresh, small, narrow], () => {
    for (let index = 0; index < 100; index++) {
      fresh({ page: index % 2, token: 'SECRET_1' });
      small(`/me?token=SECRET_${index % 5}`);
      narrow('ann', `SECRET_${index % 3}`);
    }
  });
  const masked = await roundTrip(original);
  const getKinds = (trace) => findings(trace).map(({ kind, cache, suspected }) => [kind, cache, suspected]);
  expect(getKinds(original).map(([kind]) => kind)).toEqual(['key-too-narrow', 'fresh-argument', 'thrashing']);
  expect(getKinds(masked)).toEqual(getKinds(original));
  expect(summarize(masked)).toEqual(summarize(original));
  const getOrder = (trace) => {
    const labels = Array.from(trace.events, ({ label }) => label);
    return Array.from(trace.events, ({ kind, label }) => [kind, labels.indexOf(label)]);
  };
  expect(getOrder(masked)).toEqual(getOrder(original));
  expect(getOrder(await roundTrip(masked))).toEqual(getOrder(original));
});

test('an argument change is masked by its path, and still refers to the earlier call', async () => {
  const connect = memoize((config) => config.host, { name: 'connect' });
  const createConfig = (password) => ({ host: 'db', a: { b: { c: { d: { password } } } } });
  const original = record(connect, () => [connect(createConfig('pw1x')), connect(createConfig('pw2x'))]);
  const masked = await roundTrip(original);
  const index = [...masked.events].findLastIndex(({ kind }) => kind === 'miss');
  expect(findNearestCall(getTraceContent(masked).timeline, index).changes).toEqual([
    {
      type: 'value',
      argument: 0,
      path: '.a.b.c.d.password',
      before: expect.stringMatching(/^"«masked-\d»"$/),
      after: expect.stringMatching(/^"«masked-\d»"$/),
    },
  ]);
});

test('a comparison does not take a placeholder for a difference', async () => {
  const recordRun = (status) => {
    const load = memoize((url) => ({ password: 'SECRET_1', status: url.endsWith('b') ? status : 200 }), {
      name: 'load',
    });
    return record(load, () => [load('/a?token=SECRET_2&a'), load('/b')]);
  };
  const baseline = await roundTrip(recordRun(200));
  expect(compareTraces(baseline, recordRun(200))).toMatchObject({
    results: [],
    message: 'The runs agree throughout, for 2 lookups.',
  });
  expect(compareTraces(baseline, recordRun(404)).results).toMatchObject([{ label: 'load("/b")' }]);
});
