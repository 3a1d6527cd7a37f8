export type Key = number | string | object;

const URL_PREFIXES = [
  'https://shop.example.com/api/v2/products/',
  'https://cdn.example.net/images/',
  'http://accounts.example.org/users/',
];
const URL_SUFFIXES = ['', '/reviews?sort=newest', '.json', '?size=large&format=webp', '/details'];

/** Each key is made once, before the clock starts. A flat string with its hash cached is a Map's best case. */
const KEY_FACTORIES = {
  integer: (id: number): Key => id,
  string: (id: number): Key => ['user:', id].join(''),
  URL: (id: number): Key => ['https://shop.example.com/api/v2/products/', `${id}`.padStart(9, '0')].join(''),
  'mixed URL': (id: number): Key =>
    [URL_PREFIXES[id % URL_PREFIXES.length], id, URL_SUFFIXES[id % URL_SUFFIXES.length]].join(''),
  object: (id: number): Key => ({ id }),
  query: (id: number): Key => ({
    page: id >> 3,
    sort: 'price',
    filter: { shelf: `s${id & 7}`, inStock: true },
  }),
  'query with a list': (id: number): Key => ({ page: id >> 3, sort: 'price', tags: ['sale', `s${id & 7}`] }),
};

export type KeyType = keyof typeof KEY_FACTORIES;

export function toKeys(ids: number[], keyType: KeyType): Key[] {
  const keys = new Map<number, Key>();
  for (const id of ids) if (!keys.has(id)) keys.set(id, KEY_FACTORIES[keyType](id));
  return ids.map((id) => keys.get(id) as Key);
}
