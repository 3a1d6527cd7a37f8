import { LruCache } from '../../runtime/index.js';

export { estimateInSlices } from '../../runtime/devtools/commands/fixtures/estimate.js';

/** As it would come from a server: flat strings, and objects of exact size. */
const cloneThroughJson = (data: unknown): unknown => JSON.parse(JSON.stringify(data));

const createProduct = (id: number): object => ({
  id,
  title: `Product number ${id}`,
  price: id + 0.99,
  inStock: id % 2 === 0,
  tags: ['new', `group-${id % 50}`],
  seller: { id: id % 300, url: `https://shop.example.com/sellers/${id}` },
});

const SUBJECTS: Record<string, [count: number, createValue: (index: number) => unknown]> = {
  'Strings of 40 characters': [50_000, (index) => cloneThroughJson(`${index}`.padEnd(40, 'x'))],
  'Strings of 5,000 two-byte characters': [1000, (index) => cloneThroughJson(`${index}`.padEnd(5000, '€'))],
  'Typed arrays of 128 bytes': [20_000, () => new Float32Array(32)],
  'Typed arrays of 32 KiB': [300, () => new Uint8Array(32_768)],
  'Parsed JSON records': [20_000, (index) => cloneThroughJson(createProduct(index))],
  'Object literals': [
    50_000,
    (index) => ({ x: index, y: index + 0.5, children: [{ at: index }, { at: index }] }),
  ],
  'Arrays of 200 numbers': [3000, (index) => Array.from({ length: 200 }, (_, n) => index + n / 7)],
  'Maps of 100 records': [
    300,
    (index) => new Map(Array.from({ length: 100 }, (_, n) => [n, { at: index, n }])),
  ],
};

export const SUBJECT_NAMES: string[] = Object.keys(SUBJECTS);

export function fillCache(name: string): LruCache<number, unknown> {
  const [count, createValue] = SUBJECTS[name];
  const cache = new LruCache<number, unknown>({ name, maxSize: count });
  for (let index = 0; index < count; index++) cache.set(index, createValue(index));
  return cache;
}
