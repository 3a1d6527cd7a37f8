import { describe, expect, test } from 'vitest';
import { findings, summarize } from '../../trace/index.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';

import { IMPLEMENTATIONS } from './fixtures/implementations.js';

const RECENT = `class Recent {
  map = new Map()
  constructor(max) { this.max = max }
  get(key) {
    const value = this.map.get(key)
    this.map.delete(key) && this.map.set(key, value)
    return value
  }
  set(key, value) {
    this.map.set(key, value)
    if (this.map.size > this.max) this.map.delete(this.map.keys().next().value)
  }
  /* members */
}`;
const withMembers = (members) => RECENT.replace('/* members */', members);
const USE = "cache.get('a'); cache.set('a', 1); cache.get('a');";

function getRows(run) {
  const used = summarize(run.stop()).filter(({ hits, misses }) => hits + misses > 0);
  return used.map(({ name, hits, misses, evictions }) => `${name} ${hits}/${misses}/${evictions}`);
}

describe('names', () => {
  const modules = { './recent.js': runSource(transformSource(`${RECENT}\nexports.Recent = Recent;`).code) };

  test.each([
    ['users', 'const users = new Recent(2), cache = users;'],
    [
      '#rows',
      'class Grid { #rows = new Recent(2); get rows() { return this.#rows; } } const cache = new Grid().rows;',
    ],
    ['tiles', 'function Layer() { this.tiles = new Recent(2); } const cache = new Layer().tiles;'],
    ['pages', 'const createPageCache = () => new Recent(2), pages = createPageCache(), cache = pages;'],
  ])('an instance is named %s, in the file of its class and in another', (name, statement) => {
    for (const prefix of [RECENT, "const { Recent } = require('./recent.js');"]) {
      expect(getRows(runTransformed(`${prefix}\n${statement}${USE}`, { modules }))).toEqual([
        `${name} 1/1/0`,
      ]);
    }
  });

  test('an instance that no variable holds is named after its class', () => {
    expect(getRows(runTransformed(`${RECENT}\nconst cache = Reflect.construct(Recent, [2]);${USE}`))).toEqual(
      ['Recent 1/1/0'],
    );
  });

  test('each run of a factory is a cache of its own', () => {
    const run = runTransformed(`function create(max) {
        const map = new Map();
        return { get: (key) => map.get(key), set(key, value) { map.set(key, value); if (map.size > max) map.delete(map.keys().next().value); } };
      }
      const first = create(1), second = create(1);
      first.set('a', 1); first.get('a'); second.get('a'); second.set('a', 1); second.set('b', 2);`);
    expect(getRows(run)).toEqual(['first 1/0/0', 'second 0/1/1']);
  });

  test('the functions of a module are named after their store', () => {
    const run = runTransformed(`const thumbnails = new Map();
      export function find(key) { return thumbnails.get(key); }
      export function save(key, value) { thumbnails.set(key, value); if (thumbnails.size > 2) thumbnails.delete(thumbnails.keys().next().value); }
      for (const key of 'abca') find(key) ?? save(key, 1);`);
    expect(getRows(run)).toEqual(['thumbnails 0/4/2']);
  });
});

test.each([
  'function square(n) { let value = squares.get(n); if (value === undefined) squares.set(n, value = n * n); return value; }',
  'function square(n) { if (n === 0) return 0; const value = squares.get(n); if (value) return value; const result = n * n; squares.set(n, result); return result; }',
])('a function that uses the cache is no second cache: %s', (source) => {
  const run = runTransformed(
    `${RECENT}\nconst squares = new Recent(2);\n${source}\nfor (const n of [0, 1, 1, 2, 3]) square(n);`,
  );
  expect(summarize(run.stop()).map(({ name }) => name)).not.toContain('square');
  expect(getRows(run)).toEqual([expect.stringMatching(/^squares 1\/[34]\/[12]$/)]);
});

test('a function that uses get and put is no second cache either', () => {
  const run = runTransformed(`${RECENT.replace('  set(key', '  put(key')}
    const cubes = new Recent(2);
    function cube(n) { const hit = cubes.get(n); if (hit) return hit; const value = n ** 3; cubes.put(n, value); return value; }
    for (const n of [1, 1, 2]) cube(n);`);
  expect(run.code).toContain('createTableSite');
  expect(getRows(run)).toEqual(['cubes 1/2/0']);
});

test('an instance of a superclass that has no limit is no cache', () => {
  const run = runTransformed(`${IMPLEMENTATIONS['a subclass that adds the limit'].source}
    const table = new Table(), recent = new Recent(2);
    for (const cache of [table, recent]) { ${USE} }`);
  expect(getRows(run)).toEqual(['recent 1/1/0']);
});

describe('the application sees no change', () => {
  test.each(
    Object.entries({
      'in the instance, the class or its methods': `${RECENT}
        const cache = new Recent(2); ${USE}
        exports.result = [Reflect.ownKeys(cache), Reflect.ownKeys(Recent), Reflect.ownKeys(Recent.prototype), Recent.prototype.set.length, Object.isExtensible(cache)];`,
      'in a frozen instance': `${RECENT}
        const cache = Object.freeze(new Recent(2)); ${USE} exports.result = [...cache.map];`,
      'in the number of times that a key is evaluated': `const log = exports.result = [];
        class Recent {
          table = {}; keys = [];
          get(key) { return this.table[(log.push('get'), key)]; }
          set(key, value) { this.table[(log.push('set'), key)] = value; if (this.keys.push(key), this.keys.length > 2) delete this.table[(log.push('evict'), this.keys.shift())]; }
        }
        const cache = new Recent(); for (const key of 'abc') cache.get(key) ?? cache.set(key, 1);`,
      'in a getter of the state': `${withMembers('get limit() { exports.result.push(1); return this.max * 1; }').replace('> this.max', '> this.limit')}
        exports.result = []; const cache = new Recent(2); ${USE}`,
      'in the receiver of a stored function': `class Recent {
          table = {}; keys = [];
          get(key) { return this.table[key] && this.table[key](); }
          set(key, value) { this.table[key] = value; this.keys.push(key); if (this.keys.length > 2) delete this.table[this.keys.shift()]; }
        }
        const cache = new Recent(); cache.set('a', function () { return Object.keys(this); }); exports.result = cache.get('a');`,
      'in an error for the wrong receiver': `${RECENT}
        const { get } = new Recent(2);
        exports.result = [undefined, 1, {}].map((self) => { try { get.call(self, 'a'); } catch (error) { return error.message; } });`,
      'after a method has thrown': `${RECENT.replace('this.map.set(key, value)\n    if', "this.map.set(key, value)\n    if (!value) throw new RangeError('empty')\n    if")}
        const cache = new Recent(2);
        try { cache.set('b', 0); } catch (error) { exports.result = error.message; } ${USE}`,
      'in a class whose source is evaluated elsewhere': `${RECENT}
        const cache = new Recent(2); ${USE}
        const copy = new (Function('return ' + Recent)())(1); copy.set('a', 1); copy.set('b', 2); exports.result = [...copy.map];`,
    }),
  )('%s', (_, source) => {
    const run = runTransformed(source);
    expect(run.code).toContain('createClassSite');
    expect(run.exports.result).toEqual(runSource(source).result);
  });
});

test('a removal in a timer or after an await is reported', async () => {
  const run = runTransformed(`${withMembers(`
    expireLater(key) { return new Promise((resolve) => setTimeout(() => resolve(this.map.delete(key)))) }
    async expireSoon(key) { await 0; this.map.delete(key) }`)}
    exports.sessions = new Recent(2);`);
  const { sessions } = run.exports;
  for (const key of 'ab') sessions.set(key, 1);
  await sessions.expireLater('a');
  await sessions.expireSoon('b');
  for (const key of 'ab') sessions.get(key);
  expect(getRows(run)).toEqual(['sessions 0/2/0']);
});

test('a lookup that awaits a loader after a miss', async () => {
  const run = runTransformed(`class Recent {
      map = new Map();
      async get(key, load) {
        const entry = this.map.get(key);
        if (entry) { this.map.delete(key); this.map.set(key, entry); return entry.value; }
        const value = await load(key);
        this.set(key, value);
        return value;
      }
      set(key, value) { this.map.set(key, { value }); if (this.map.size > 2) this.map.delete(this.map.keys().next().value); }
    }
    exports.items = new Recent();`);
  const get = (key) => run.exports.items.get(key, async () => key.toUpperCase());
  expect(await Promise.all(['a', 'a', 'b'].map(get))).toEqual(['A', 'A', 'B']);
  for (const key of 'acb') await get(key);
  expect(getRows(run)).toEqual(['items 1/5/2']);
  expect(findings(run.stop()).map(({ kind }) => kind)).toEqual(['stampede']);
});
