import memoize from 'lodash/memoize.js';

const toSlug = memoize((title: string): string =>
  title.toLowerCase().split(/\W+/).filter(Boolean).join('-'),
);

for (const title of ['Hello, World', 'Why LRU works', 'Hello, World']) {
  console.log(toSlug(title));
}
