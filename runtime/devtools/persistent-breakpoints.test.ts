import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { memoize } from '../index.js';
import { PAUSE_NAME } from '../protocol/pause-script.js';
import { createAgent } from './agent.js';
import { TICK_MS, TICKS_TO_WAIT } from './persistent-breakpoints.js';

let agent: ReturnType<typeof createAgent>;
let pauses: string[];
let name: string;
let tests = 0;

beforeEach(() => {
  vi.useFakeTimers();
  pauses = [];
  name = `f${++tests}`;
  vi.stubGlobal(PAUSE_NAME, (reason) => pauses.push(reason.replace(name, 'f')));
});
afterEach(() => {
  agent.stop();
  vi.useRealTimers();
});

const onMisses = (key) => [[name, [{ on: 'miss', key }]]];
const createCache = (called = name) => memoize((n) => n, { name: called });

function load(savedBreakpoints) {
  agent = createAgent(() => {}, { savedBreakpoints });
  const sendRequest = (request) =>
    agent.receive({ lruLens: 1, to: 'page', source: agent.source, session: 's', ...request });
  sendRequest({ type: 'connect', from: 0 });
  return sendRequest;
}

test("restored breakpoints pause a cache's first calls, and no other cache's", () => {
  load(onMisses(2));
  for (const f of [createCache(), createCache('other')]) for (const n of [1, 2, 3]) f(n);
  expect(pauses).toEqual(['miss of f(2)']);
  expect(agent.getPersistentBreakpoints()).toEqual(onMisses(2));
});

test('if no panel confirms them they are dropped, and not saved again', () => {
  load(onMisses());
  const f = createCache();
  vi.advanceTimersByTime(TICK_MS * TICKS_TO_WAIT);
  f(1);
  expect([pauses, agent.getPersistentBreakpoints()]).toEqual([[], []]);
});

test("confirmed, they last, pause once beside the cache's own, and end with the session", () => {
  const sendRequest = load(onMisses());
  const f = createCache();
  sendRequest({ type: 'persistent-breakpoints', caches: onMisses() });
  vi.advanceTimersByTime(TICK_MS * TICKS_TO_WAIT);
  f(1);
  // The caches of earlier tests may still be registered, so its id is not known.
  const command = { type: 'breakpoints', breakpoints: [{ on: 'miss' }] };
  for (let cache = 1; cache < 10; cache++) sendRequest({ type: 'command', id: cache, cache, command });
  f(2);
  createCache()(3);
  sendRequest({ type: 'disconnect' });
  f(4);
  createCache()(5);
  expect(pauses).toEqual(['miss of f(1)', 'miss of f(2)', 'miss of f(3)']);
  expect(agent.getPersistentBreakpoints()).toEqual([]);
});

test('what is not a list of breakpoints is passed over', () => {
  load([null, 7, [name], [name, [{ on: 'never' }]], [5, [{ on: 'miss' }]], ...onMisses(1)]);
  createCache()(1);
  expect(agent.getPersistentBreakpoints()).toEqual(onMisses(1));
  expect(pauses).toEqual(['miss of f(1)']);
});
