import { expect, test } from 'vitest';
import {
  FIFO,
  LFU,
  LINKED_LRU,
  plantBug,
  runClass,
  runWorkload,
  SIEVE,
  TWO_GENERATIONS,
} from '../analysis/findings/fixtures/lru-classes.js';
import { predictHits } from './index.js';

const SIZES = [1, 2, 3, 6, 9];
const countHits = (cache) => runWorkload(cache, { putRatio: 0 });

test.each(Object.entries({ LINKED_LRU, FIFO, TWO_GENERATIONS }))(
  'a %s class is predicted exactly',
  (_, source) => {
    const { trace, cacheId } = runClass(source, 4, countHits);
    const Cache = new Function(`return ${source}`)();
    const expected = SIZES.map((size) => ({ hits: countHits(new Cache(size)), accuracy: 'exact' }));
    expect(predictHits(trace, cacheId, SIZES)).toMatchObject(expected);
  },
);

test.each(
  Object.entries({ LFU, SIEVE, FAULTY_LRU: plantBug(LINKED_LRU, 'this.unlink(node); this.link(node);') }),
)('a %s class gets estimates, even if it never evicted', (_, source) => {
  for (const capacity of [4, 100]) {
    const { trace, cacheId } = runClass(source, capacity, countHits);
    expect(predictHits(trace, cacheId, SIZES).map(({ accuracy }) => accuracy)).toEqual(
      SIZES.map(() => 'estimate'),
    );
  }
});
