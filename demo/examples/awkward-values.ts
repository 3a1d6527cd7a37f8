import { LruCache } from 'lru-lens';

class Point {
  x = 3;
  y = 4;
}

const cache = new LruCache<unknown, unknown>();
let getterRunCount = 0;
const cycle: Record<string, unknown> = { name: 'ouroboros' };
cycle.self = cycle;
const shared = { x: 1 };
const { proxy: revoked, revoke } = Proxy.revocable({}, {});
revoke();
const fail = (): never => {
  throw new Error('This trap always throws');
};

cache.set('BigInt', 2n ** 100n);
cache.set('negative zero', -0);
cache.set('undefined', undefined);
cache.set(Symbol('key'), Symbol('value'));
cache.set('function', Math.hypot);
cache.set('cycle', cycle);
cache.set('not a cycle', [shared, shared]);
cache.set('Map', new Map([[{ id: 1 }, new Set([1, 2, 3])]]));
cache.set('Date', new Date(0));
cache.set('typed array', new Float32Array([0.5, 1.5, 2.5]));
cache.set('error', new RangeError('out of range'));
cache.set('class instance', new Point());
cache.set('host object', new URL('https://example.com/a?b=1'));
cache.set('getter', {
  get runs(): number {
    return ++getterRunCount;
  },
});
cache.set('revoked Proxy', revoked);
cache.set('throwing Proxy', new Proxy({}, { get: fail, ownKeys: fail }));
cache.set('70 MB string', 'x'.repeat(70_000_000));
cache.set('k'.repeat(10_000), 'a key of 10,000 characters');
cache.set('<img src=x onerror=alert(1)>', 'markup stays text');
cache.set({ id: 7 }, 'an equal key, kept apart');
cache.set({ id: 7 }, 'an object as a key');

console.log(cache.size, 'entries');
