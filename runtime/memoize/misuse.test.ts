// Mistakes that would otherwise give wrong results throw an error that names the fix.
import { describe, expect, test } from 'vitest';
import { LruCache, memoize, memoized } from '../index.js';

class Sessions extends LruCache {}

function decorateMethod(method) {
  return memoized({}, method.name, { value: method });
}

test.each([
  [() => new LruCache({ max: 5000 }), 'max is not an option; use maxSize'],
  [() => new LruCache({ maxAge: 10 }), 'maxAge is not an option; use ttl'],
  [() => new LruCache({ dispose() {} }), 'use onRemove'],
  [() => new LruCache({ ttl: 5, updateAgeOnGet: true }), 'updateAgeOnGet is not an option; the options are'],
  [() => new LruCache({ storage: 1 }), 'the options are name, maxSize,'],
  [() => new Sessions({ maxAge: 10 }), 'use ttl. A subclass must not pass its own options to super()'],
  [() => memoize(Math.abs, { maxsize: 1 }), 'use maxSize'],
  [() => memoize(Math.abs, { max_age: 1 }), 'use ttl'],
  [() => memoize(Math.abs, { resolver: String }), 'use key'],
  [() => memoized({ expires: 1 }), 'use ttl'],
  [() => memoize(function* pages() {}), 'pages is a generator function'],
  [() => memoize(async function* rows() {}.bind(null)), 'rows is a generator function'],
  [() => decorateMethod(function* lines() {}), 'lines is a generator function'],
])('%s throws', (create, message) => {
  expect(create).toThrow(TypeError);
  expect(create).toThrow(message);
});

test.each([
  [500, 'write set(key, value, { ttl })'],
  [0, 'write set(key, value, { ttl })'],
  [{ maxAge: 500 }, 'use ttl'],
])('set with the third argument %j throws and keeps the old value', (options, message) => {
  const cache = new LruCache().set('key', 'old');
  expect(() => cache.set('key', 'new', options)).toThrow(message);
  expect(cache.get('key')).toBe('old');
});

describe('`this`', () => {
  function getPrice(count) {
    return count * (this?.rate ?? 1);
  }

  test.each([{}, { stackSafe: true }, { checkMutation: true }, { key: 'structural' }])(
    'is an error in a method call, with the options %j',
    (options) => {
      const shop = { rate: 2, getPrice: memoize(getPrice, options) };
      expect(() => shop.getPrice(10)).toThrow(/getPrice uses `this`.*@memoized/);
      expect(shop.getPrice.cacheInfo().size).toBe(0);
    },
  );

  test('is an error although a plain call has cached a result', () => {
    const memoizedPrice = memoize(getPrice);
    expect(memoizedPrice(10)).toBe(10);
    for (const rate of [2, 3]) expect(() => memoizedPrice.call({ rate }, 10)).toThrow('@memoized');
  });

  test('is an error when it is forwarded, or read after an await', async () => {
    const shop = {
      forward: memoize(function (count) {
        return getPrice.call(this, count);
      }),
      load: memoize(async function () {
        await null;
        return this.rate;
      }),
    };
    expect(() => shop.forward(10)).toThrow('@memoized');
    await expect(shop.load()).rejects.toThrow('@memoized');
  });

  test('is an error when it is returned, and the result is not cached', () => {
    const builder = {
      configure: memoize(function () {
        return this;
      }),
    };
    expect(() => builder.configure()).toThrow('@memoized');
    expect(builder.configure.cacheInfo().size).toBe(0);
  });

  test('is an error when `super` forwards it', () => {
    const shop = {
      __proto__: { getPrice },
      rate: 2,
      getPrice(count) {
        return super.getPrice(count);
      },
    };
    shop.getPrice = memoize(shop.getPrice);
    expect(() => shop.getPrice(10)).toThrow('@memoized');
  });

  test('does not split the cache of a function that never uses its receiver', () => {
    const shop = { rate: 2 };
    function createArrow() {
      return (count) => count * this.rate;
    }
    function forwardReceiver(count) {
      return this instanceof Map ? 0 : Math.abs.call(this, count * 2);
    }
    for (const fn of [createArrow.call(shop), getPrice.bind(shop), forwardReceiver]) {
      const call = memoize(fn);
      expect([call(10), { call }.call(10), { call }.call(10), { call }.call(4)]).toEqual([20, 20, 20, 8]);
      expect(call.cacheInfo()).toMatchObject({ hits: 2, misses: 2 });
    }
  });
});
