import { afterEach, beforeEach, expect, test } from 'vitest';
import { Activity } from '../analysis/totals/index.js';
import { registeredCaches, registryListeners, targets } from '../cache/registry.js';
import { unregisterCache } from '../cache/unregister-cache.js';
import { LruCache } from '../index.js';
import { startRecorder } from '../trace/recording/recorder.js';
import { HotReloadListener, startModule } from './hot-reload.js';
import { findWebpackModule, parseViteVersions } from './module-versions.js';

const LOADED_AT = 1_800_000_000_000;
const edit = (ms) => `?t=${LOADED_AT + ms}`;
let stack = '';
let build: string | undefined;

/** Makes a cache as if these modules were on the stack. */
function createCache(name, ...modules) {
  stack = modules.map((module) => `    at make (http://localhost:5173/${module}:3:7)`).join('\n');
  return new LruCache({ name });
}

const isListed = (cache) => [...registeredCaches].some((ref) => ref.deref() === targets.get(cache));
const listen = () =>
  registryListeners.add(
    new HotReloadListener({ stack: () => stack, getWebpackBuild: () => build, loadedAt: LOADED_AT }),
  );

beforeEach(() => {
  build = undefined;
  for (const ref of registeredCaches) if (ref.deref()) unregisterCache(ref.deref());
});
afterEach(() => registryListeners.clear());

test('versions are read from a stack trace', () => {
  const trace = `Error\n at f (http://a:1/deps/x.js?v=9f:1:2)\n at http://a:1/b.vue?vue&t=${LOADED_AT}&lang.ts:3:4`;
  expect([...parseViteVersions(trace)]).toEqual([
    ['http://a:1/deps/x.js', 0],
    ['http://a:1/b.vue', LOADED_AT],
  ]);
});

test("a module's new version retires its old caches, renamed or made by a factory, and no others", () => {
  listen();
  const old = [createCache('a', 'app.ts'), createCache('b', 'factory.ts', 'app.ts')];
  const bystander = createCache('c', 'factory.ts', 'other.ts');
  const fresh = [createCache('c', `app.ts${edit(1)}`), createCache('c', `app.ts${edit(1)}`)];
  expect(old.map(isListed)).toEqual([false, false]);
  expect([bystander, ...fresh].map(isListed)).toEqual([true, true, true]);
});

test('a cache from before the import goes by name, and only for an edit made since the page loaded', () => {
  const [named, unnamed, bystander] = [createCache('users'), createCache('app.ts:3'), createCache('posts')];
  listen();
  createCache('users', `app.ts${edit(-1)}`);
  expect(isListed(named)).toBe(true);
  createCache('users', `app.ts${edit(1)}`);
  createCache('app.ts:9', `app.ts${edit(1)}`);
  expect([named, unnamed, bystander].map(isListed)).toEqual([false, false, true]);
});

test('a cache that survives the reload is registered again when it is used, and displaces nothing', async () => {
  listen();
  const kept = createCache('users', 'app.ts');
  const fresh = createCache('users', `app.ts${edit(1)}`);
  expect(isListed(kept)).toBe(false);
  kept.set(1, 2);
  await Promise.resolve();
  expect([kept, fresh].map(isListed)).toEqual([true, true]);
  expect(kept.get(1)).toBe(2);
});

test('each call of a cache that is registered again counts once, over both registrations', async () => {
  listen();
  const recorder = startRecorder();
  const kept = createCache('users', 'app.ts').set(1, 2);
  for (const key of [1, 1, 5]) kept.get(key);
  createCache('users', `app.ts${edit(1)}`);
  kept.get(1);
  await Promise.resolve();
  kept.get(6);
  recorder.stop();
  const activity = new Activity(recorder.timeline).update();
  const counts = [...recorder.timeline.caches.keys()].map((id) => activity.getStats(id));
  expect(counts.map(({ hits, misses }) => [hits, misses])).toEqual([
    [2, 1],
    [0, 0],
    [1, 1],
  ]);
});

test('a cache that is unregistered and registered again keeps its subscribers', async () => {
  listen();
  const kept = createCache('users', 'app.ts');
  const events = [];
  kept.subscribe(({ key }) => events.push(`early ${key}`));
  createCache('users', `app.ts${edit(1)}`);
  kept.subscribe(({ key }) => events.push(`late ${key}`));
  kept.set(1, 0);
  await Promise.resolve();
  kept.set(2, 0);
  expect([isListed(kept), ...events]).toEqual([true, 'early 1', 'late 1', 'early 2', 'late 2']);
});

test.each([
  ['    at eval (webpack://app/./src/a.js?:5:10)\n    at ./src/a.js (http://a:1/main.js:9:1)', './src/a.js'],
  ['    at Object../src/a b.js (http://a:1/main.1f.hot-update.js:9:1)', './src/a b.js'],
  ['    at (app-pages-browser)/./app/a.js (http://a:1/page.js:9:1)', '(app-pages-browser)/./app/a.js'],
  ['../lib/@x/a.js@http://a:1/main.js:9:1\n./src/b.js@http://a:1/main.js:20:1', '../lib/@x/a.js'],
  ['    at onClick (webpack://app/./src/a.js?:5:10)', undefined],
])('the running webpack module is read from %j', (trace, module) => {
  expect(findWebpackModule(`Error\n${trace}`)).toBe(module);
});

/** Makes a cache as if these functions of a webpack bundle were on the stack. */
function createCacheIn(name, ...functions) {
  stack = functions
    .map((functionName) => `    at ${functionName} (http://localhost:8080/main.js:3:7)`)
    .join('\n');
  return new LruCache({ name });
}

test("under webpack, a module that runs again retires its own caches, and not its imports'", () => {
  build = 'first';
  listen();
  const imported = createCacheIn('a', './stable.js', './app.js');
  const old = [createCacheIn('b', './app.js'), createCacheIn('c', 'factory', './app.js')];
  build = 'second';
  const fresh = [createCacheIn('d', './app.js'), createCacheIn('d', './app.js')];
  expect([imported, ...old, ...fresh].map(isListed)).toEqual([true, false, false, true, true]);
});

test("under webpack, a function's cache is replaced by an update's handler, and not by a later call", () => {
  build = 'first';
  listen();
  const old = createCacheIn('a', 'start');
  build = 'second';
  createCacheIn('a', 'start', 'onClick');
  expect(isListed(old)).toBe(true);
  createCacheIn('a', 'start', 'internalApply');
  expect(isListed(old)).toBe(false);
});

test('a transformed module that runs again retires the caches of its file', () => {
  const setLocation = (cache, file) =>
    Object.assign(targets.get(cache).metadata, { place: { file, line: 1, column: 1 } });
  startModule('a.ts');
  const [old, bystander] = [createCache('a'), createCache('a')];
  setLocation(old, 'a.ts');
  setLocation(bystander, 'b.ts');
  startModule('b.ts');
  expect([old, bystander].map(isListed)).toEqual([true, true]);
  startModule('a.ts');
  expect([old, bystander].map(isListed)).toEqual([false, true]);
});
