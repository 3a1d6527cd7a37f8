import { expect, test } from 'vitest';
import { Anonymizer } from './anonymizer.js';

const anonymizeCache = (metadata) =>
  new Anonymizer().redactCache({
    id: 1,
    kind: 'cache',
    name: 'f',
    source: { id: 1, kind: 'page', label: '' },
    ...metadata,
  });

test.each([
  'fib',
  'fib2',
  'selectUser',
  'Shop.price',
  'Shop.#total',
  'sha256',
  'grid3d',
  'größe',
  '$get_all',
])('the name %s is kept', (name) => expect(anonymizeCache({ name }).name).toBe(name));

test.each([
  'inbox of Ada Lovelace',
  'user-48213',
  'user48213',
  'user_7',
  'ada.lovelace',
  'Ada.Lovelace',
  'shop.example.com',
  'ada@example.com',
  'a1b2c3',
  'user٤٨٢',
  'app.js:12',
])('the name %s is replaced', (name) => expect(anonymizeCache({ name }).name).toBe('cache 1'));

test('no trait keeps text from the application', () => {
  const meta = anonymizeCache({
    library: 'secret-cache',
    dependency: '@secret/billing',
    place: { file: 'secret.ts', line: 48213, column: 1 },
    parameters: ['secret'],
    lacks: { edit: 'secret', secret: 'secret' },
    store: 'secret',
    later: 'secret',
  });
  expect(JSON.stringify(meta)).not.toMatch(/secret|48213/);
  expect([Object.keys(meta.lacks), anonymizeCache({ library: 'lru-cache' }).library]).toEqual([
    ['edit'],
    'lru-cache',
  ]);
});
