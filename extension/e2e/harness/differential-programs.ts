// Programs whose output, errors and exit code must be the same under `node` and under `lru-lens run`.
// Each uses a cache named `cached`, by which the test knows that it was instrumented. The key is the file name.

const TABLE = `const memo = {};
function cached(n) { if (n in memo) return memo[n]; return (memo[n] = { n }); }`;

const PROMISE_TABLE = `const cache = new Map();
function cached(key, executor) {
  if (cache.has(key)) return cache.get(key);
  const promise = new Promise(executor);
  cache.set(key, promise);
  return promise;
}
const fail = (_, reject) => reject(new Error('disk full'));`;

const createThrowingProgram = (statement: string): string => `const memo = {};
function cached(n) {
  if (n in memo) return memo[n];
  if (n === 3) ${statement};
  return (memo[n] = cached(n - 1));
}
cached(5);`;

const CACHE_CLASS = `class Recent {
  #map = new Map();
  constructor(max, onEvict) { this.max = max; this.onEvict = onEvict; }
  get(key) {
    const value = this.#map.get(key);
    if (this.#map.delete(key)) this.#map.set(key, value);
    return value;
  }
  set(key, value) {
    this.#map.set(key, value);
    if (this.#map.size <= this.max) return;
    const [[oldest, evicted]] = this.#map;
    this.#map.delete(oldest);
    this.onEvict?.(oldest, evicted);
  }
}`;

export const DIFFERENTIAL_PROGRAMS: Record<string, string> = {
  'unhandled-rejection-in-table.cjs': `${PROMISE_TABLE}
Promise.resolve(cached(1, fail));`,

  'unhandled-rejection-in-library.cjs': `const cached = require('lodash/memoize')(async () => {
  throw new Error('disk full');
});
Promise.resolve(cached(1));`,

  'uncaught-in-recursion.cjs': `${TABLE}
const visit = (node) => cached(node.id).n + visit(node.next);
visit({ id: 1, next: { id: 2 } });`,

  'unhandled-rejection-in-recursion.cjs': `${TABLE}
async function load(n) { await cached(n); return n ? load(n - 1) : Promise.reject(new Error('disk full')); }
const chain = (n) => (n ? chain(n - 1) : load(2));
chain(2);`,

  'rejection-events.cjs': `${PROMISE_TABLE}
const memoize = require('lodash/memoize');
process.on('unhandledRejection', (error) => console.log('unhandled', error.message));
process.on('rejectionHandled', () => console.log('handled late'));
const late = cached(1, fail);
setTimeout(() => late.catch(() => {}), 1);
cached(2, fail).then(() => {});
cached(3, fail).catch(() => console.log('caught'));
Promise.all([cached(4, fail), cached(5, fail)]).catch(() => console.log('caught all'));
({ then() {} }).then(cached(6, fail));
({ then: (run) => run() }).then(() => cached(9, fail));
try { cached(7, fail).then(null.handler); } catch {}
async function succeed() { return 1; }
const withDefault = memoize(async (key, first = succeed()) => { await 0; throw new Error('default'); });
const withDisposer = memoize(async () => {
  using resource = { [Symbol.dispose]() { throw new Error('disposer'); } };
  return 1;
});
const withAwaitUsing = memoize(async () => {
  (async () => 1)();
  await using resource = null;
  throw new Error('await using');
});
const withFinally = memoize(async () => { try { return cached(8, fail); } finally { return 0; } });
for (const call of [withDefault, withDisposer, withAwaitUsing, withFinally]) call(1);`,

  'promise-properties.cjs': `${PROMISE_TABLE}
const promise = cached(1, (resolve) => resolve(1));
console.log(Reflect.ownKeys(promise), promise, promise === cached(1));
class Tracked extends Promise {
  constructor(executor) { console.log('constructed'); super(executor); }
  then(handler) { console.log(handler.name); return super.then(handler); }
}
const memo = {};
function track(n) { if (memo[n]) return memo[n]; return (memo[n] = Tracked.resolve(n)); }
track(1).then(function named() {});`,

  'callback-identity.cjs': `const cache = new Map(), handlers = new Set();
const bus = { catch: (handler) => handlers.add(handler), then: (_, handler) => handlers.add(handler) };
const getBus = () => bus;
const clock = { setTimeout: (handler) => handlers.add(handler) };
function onError(error, request, response, next) {}
function cached(key) {
  if (cache.has(key)) return cache.get(key);
  bus.catch(onError)
  getBus().then(null, onError)
  clock.setTimeout(onError)
  queueMicrotask(onError)
  const route = { key };
  cache.set(key, route);
  return route;
}
globalThis.queueMicrotask = (handler) => handlers.add(handler);
cached(1); cached(2);
console.log(handlers.size, [...handlers][0].length, handlers.delete(onError));`,

  'timer-arguments.mjs': `import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import memoize from 'lodash/memoize.js';
function value() {}
const cached = memoize(async () => {
  clearTimeout(setTimeout(() => console.log('cleared'), 0));
  setTimeout(function (argument) { console.log(argument === value, this.hasRef()); }, 0, value);
  return [await setImmediate(value), await sleep(5, value)];
});
console.log((await cached()).map((result) => result === value));`,

  'uncaught-error.cjs': createThrowingProgram("throw new Error('boom')"),
  'uncaught-string.cjs': createThrowingProgram("throw 'boom'"),
  'uncaught-type-error.mjs': createThrowingProgram('memo.missing.property'),
  'uncaught-through-finally.cjs': createThrowingProgram(
    "try { throw new Error('boom'); } finally { cached(0 * (memo[0] = 1)); }",
  ),

  'uncaught-in-async-table.mjs': `const memo = {};
async function cached(n) {
  if (n in memo) return memo[n];
  await 0;
  if (n === 3) throw new Error('boom');
  return (memo[n] = await cached(n - 1));
}
await cached(5);`,

  // The adapter's own frames count toward the limit.
  'uncaught-in-library.cjs': `Error.stackTraceLimit = 100;
const cached = require('lodash/memoize')((n) => {
  if (n === 3) throw new Error('boom');
  return cached(n - 1);
});
cached(4);`,

  'error-messages.mjs': `${TABLE}
const number = 1;
for (const run of [
  async () => { const { data } = await cached(1).missing; },
  async () => (await cached(1)).json(),
  async () => [...(await cached(1))],
  async () => number.then(() => {}),
  async () => cached(1).missing.then(() => {}),
  async () => Promise.all(number),
  async () => setTimeout(number),
  async () => { const early = late; const late = 1; },
]) await run().catch((error) => console.log(error.name, error.message));`,

  'regexp-statics.cjs': `${TABLE}
const library = require('lodash/memoize')(async (text) => ({ length: text.length }));
/(\\d+)-(\\w+)/.test('12-ab');
cached('key'); cached('key'); library('key');
console.log(RegExp.$1, RegExp.$2, RegExp.lastMatch);
library('other').then(() => console.log(RegExp.$1));`,

  'function-source-text.mjs': `import vm from 'node:vm';
import { Worker } from 'node:worker_threads';
import lodashMemoize from 'lodash/memoize.js';
${TABLE}
cached(1);
function callsMemoizer(n) {
  const memoize = (fn) => fn
  memoize(() => 0)
  return memoize((x) => x + 1)(n);
}
function hasTable(n, memo = {}) { return n < 2 ? n : (memo[n] ??= hasTable(n - 1, memo) + hasTable(n - 2, memo)); }
async function awaits(n) { return (await Promise.all([Promise.resolve(n).then((x) => x + 1)]))[0]; }
const usesImport = (n) => lodashMemoize((x) => x * 2)(n);
class Holder { double = lodashMemoize((x) => x * 2); }
const context = { lodashMemoize };
for (const fn of [callsMemoizer, hasTable, awaits, usesImport]) {
  console.log(await vm.runInNewContext(\`(\${fn})(10)\`, context));
}
console.log(vm.runInNewContext(\`new (\${Holder})().double(4)\`, context));
new Worker(\`\${awaits}; \${callsMemoizer}; awaits(callsMemoizer(1)).then(console.log)\`, { eval: true });`,

  'names-and-globals.cjs': `const memo = {};
const cached = (n, scale = 1) => (memo[n] ??= function () {});
const object = { async method(a, b) {}, arrow: async (a) => () => {} };
console.log(cached.name, cached.length, cached(1).name, object.method.length, object.arrow.name);
object.arrow().then((fn) => console.log(JSON.stringify(fn.name)));
console.log(Object.keys(globalThis).sort(), Object.keys(module.exports));`,

  'temporal-dead-zone.cjs': `const memo = {};
const invoke = (fn) => (console.log(fn(1)), fn);
const cached = (function (n) { if (n in memo) return memo[n]; return (memo[n] = n + 1); });
cached(1);
const early = invoke((n) => { if (n in memo) return memo[n]; return (memo[n] = n && early(n - 1)); });
function skipsTable(n) { if (n < 2) return n; if (n in late) return late[n]; return (late[n] = skipsTable(n - 1)); }
console.log(skipsTable(1));
try { skipsTable(2); } catch (error) { console.log(error.message); }
const late = {};`,

  'getters-and-proxies.mjs': `const log = [];
const trace = (target) =>
  new Proxy(target, new Proxy({}, { get: (_, trap) => (...args) => (log.push(trap), Reflect[trap](...args)) }));
const memo = {};
async function cached(n) {
  if (n in memo) return memo[n];
  await trace({});
  for await (const item of trace([1])) log.push(item);
  await Promise.all(trace([1]));
  await Promise.all(Object.defineProperty([], 0, { get: () => log.push('element') }));
  ({ get then() { log.push('then'); return () => {}; } }).then(log.push('argument'));
  return (memo[n] = trace({}));
}
await cached(1);
await cached(1);
console.log(log.join());`,

  'microtask-order.mjs': `import memoize from 'lodash/memoize.js';
${PROMISE_TABLE}
const log = [];
const library = memoize(async (n) => { await 0; return n ? library(n - 1) : 'library'; });
async function* generate() { yield cached(2, (resolve) => resolve('yield')); return cached(3, (resolve) => resolve('return')); }
const clock = (async () => { for (let tick = 0; tick < 20; tick++) log.push(await tick); })();
cached(1, (resolve) => queueMicrotask(() => resolve('table'))).finally(() => log.push('finally')).then((value) => log.push(value));
library(2).then((value) => log.push(value));
process.nextTick(() => log.push('tick'));
for await (const value of generate()) log.push(value);
await clock;
setImmediate(() => console.log(log.join()));`,

  'uncaught-error-in-cache-class.cjs': `${CACHE_CLASS}
const cached = new Recent(1, (key) => {
  throw new Error('cannot release ' + key);
});
for (const key of 'ab') cached.get(key) ?? cached.set(key, 1);`,

  'unhandled-rejection-in-cache-class.mjs': `${CACHE_CLASS}
const cached = new Recent(2);
cached.get('a') ?? cached.set('a', Promise.reject(new Error('disk full')));
cached.get('a');`,

  'cache-class-reflection.cjs': `${CACHE_CLASS}
const log = [];
const cached = new Recent(2, (key) => key < 3 && cached.set(key + 10, { get size() { return log.push('getter'); } }));
for (let key = 0; key < 6; key++) cached.get(key) ?? cached.set(key, { toJSON: () => log.push('toJSON') });
const proxy = new Proxy(cached, { get: (target, name) => (log.push(String(name)), target[name]) });
try { proxy.get(5); } catch (error) { log.push(error.message); }
console.log(cached, Reflect.ownKeys(Recent.prototype), Object.keys(globalThis).length, log);`,

  'cache-factory-exports.cjs': `const cached = {}, keys = [];
function find(key) { return cached[key] }
function save(key, value) {
  cached[key] = value
  keys.push(key)
  if (keys.length > 2) delete cached[keys.shift()]
}
module.exports = { find, save }
for (const key of 'abca') find(key) ?? save(key, key)
import(require('node:url').pathToFileURL(__filename)).then((names) => console.log(Object.keys(names), cached))`,

  'get-or-insert-computed.cjs': `const memo = new Map();
const cached = (n) => memo.getOrInsertComputed(n, () => new Error().stack.split('\\n').filter((line) => line.includes(__filename)).length);
console.log(cached(1), cached(1), [...memo]);`,

  'no-semicolons.cjs': `${TABLE}
async function main() {
  const log = []
  await log.push(cached(1).n)
  await log.push(2)
  Promise.resolve(3).then((value) => log.push(value))
  const absent = null
  absent?.load().then(() => log.push('unreachable'))
  for await (const value of [4]) await log.push(value)
  if (log.length) return
  log.push('unreachable')
}
main().then(() => console.log('done'))
process.exitCode = 3`,
};
