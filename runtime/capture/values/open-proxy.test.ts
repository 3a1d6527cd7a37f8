import { createRequire } from 'node:module';
import { effect, reactive } from '@vue/reactivity';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createCommandDriver } from '../../devtools/commands/fixtures/command-driver.js';
import { LruCache, memoize } from '../../index.js';
import { compareTraces, findings, recordTrace } from '../../trace/index.js';
import { compareValues } from './compare.js';
import { inspectValue } from './members.js';
import { openProxy } from './open-proxy.js';
import { previewValue } from './preview.js';

const require = createRequire(import.meta.url);

test('an edit goes through the Proxy, so that effects see it, and can be undone', () => {
  const state = reactive({ address: { city: 'Oslo' }, prices: new Map([['tea', 3]]) });
  const { run, set, pathTo } = createCommandDriver(new LruCache({ maxSize: 1 }).set(1, state));
  const rendered = [];
  effect(() => rendered.push(`${state.address.city} ${state.prices.get('tea')}`));
  set(1, '"Rome"', pathTo(1, 'address', 'city'));
  set(1, '4', pathTo(1, 'prices', '"tea" =>'));
  run('undo');
  expect(rendered).toEqual(['Oslo 3', 'Rome 3', 'Rome 4', 'Rome 3']);
  expect(run('text', { key: 1, path: [] })).toEqual({ reason: 'A literal cannot represent this Proxy.' });
});

test("a target's getter is not run, and a Proxy that throws or is too large stays closed", () => {
  const getter = vi.fn();
  const withGetter = new Proxy(Object.defineProperty({}, 'total', { get: getter, enumerable: true }), {});
  expect(previewValue(withGetter, openProxy)).toBe('{total: (getter)}');
  expect(getter).not.toHaveBeenCalled();
  for (const proxy of [new Proxy(new Map(), {}), new Proxy(new Array(2 ** 31), {})]) {
    expect(inspectValue(proxy, 0)).toMatchObject({ preview: previewValue(proxy), size: 0 });
    expect(compareValues(proxy, {})).toBe('unknown');
  }
});

test('a recomputed reactive result is compared by its content', () => {
  const create = (id) => reactive({ ids: new Set([id]) });
  expect([compareValues(create(1), create(1)), compareValues(create(1), create(2))]).toEqual([
    'same',
    'different',
  ]);
});

test.each([
  ['alone', (proxy) => proxy],
  ['inside a new object', (proxy) => ({ proxy })],
])('distinct Proxies, each passed %s, cause no finding', (_, wrap) => {
  const getPrice = memoize((_coupon) => 100, { name: 'getPrice' });
  const recording = recordTrace(getPrice);
  for (let percent = 0; percent < 40; percent++) getPrice(wrap(reactive({ percent })));
  expect(findings(recording.stop())).toEqual([]);
});

test('two runs that differ only in the serial numbers of their Proxies are equal', () => {
  const record = () => {
    const select = memoize((_state) => ({ items: reactive([]) }), { name: 'select' });
    const recording = recordTrace(select);
    select(reactive({}));
    return recording.stop();
  };
  const { parting, results } = compareTraces(record(), record());
  expect([parting, results]).toEqual([undefined, []]);
});

test('opening a model of mobx-state-tree creates none of its lazy children', () => {
  const { types } = require('mobx-state-tree');
  const afterCreate = vi.fn();
  const Address = types.model({ city: 'Paris' }).actions(() => ({ afterCreate }));
  const user = types.model({ name: 'Ada', address: Address }).create({ address: {} });
  expect(previewValue(user, openProxy)).toBe('{name: "Ada", address: (getter)}');
  expect(afterCreate).not.toHaveBeenCalled();
  expect(user.address.city).toBe('Paris');
  expect(previewValue(user, openProxy)).toBe('{name: "Ada", address: {city: "Paris"}}');
});

describe.each(['development', 'production.min'])('in the %s build of MobX', (build) => {
  const loadMobx = () => {
    vi.stubGlobal('__mobxGlobals', undefined);
    vi.stubGlobal('__mobxInstanceCount', 0);
    onTestFinished(() => void vi.unstubAllGlobals());
    const path = require.resolve('mobx').replace(/index\.js$/, `mobx.cjs.${build}.js`);
    delete require.cache[path];
    return require(path);
  };

  test('an instance shows its fields, runs no computed value and subscribes no reaction', () => {
    const { autorun, makeAutoObservable, runInAction } = loadMobx();
    const computed = vi.fn();
    class Cart {
      count = 1;
      items = [{ id: 1 }];
      constructor() {
        makeAutoObservable(this);
      }
      get total() {
        return computed();
      }
    }
    const cart = new Cart();
    const previews = [];
    onTestFinished(autorun(() => previews.push(previewValue(cart))));
    runInAction(() => cart.count++);
    expect(previews).toEqual([expect.stringMatching(/^Cart {count: 1, items: Proxy#\d+ \[…]}$/)]);
    expect(inspectValue(cart, 0).preview).toBe('Cart {count: 2, items: [{id: 1}]}');
    expect(computed).not.toHaveBeenCalled();
  });
});
