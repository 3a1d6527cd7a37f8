import { memoize } from 'lru-lens';

const POSTS = [
  { title: 'Why LRU works', tags: ['cache', 'theory'] },
  { title: 'Sizing a cache', tags: ['cache'] },
  { title: 'Recursion, drawn', tags: ['theory'] },
];

const search = memoize(
  ({ tags, limit }: { tags: string[]; limit: number }): string[] =>
    POSTS.filter((post) => tags.every((tag) => post.tags.includes(tag)))
      .slice(0, limit)
      .map((post) => post.title),
  // Equal content is one entry, in any order of properties.
  { key: 'structural' },
);

console.log(search({ tags: ['cache'], limit: 2 }));
console.log(search({ limit: 2, tags: ['cache'] }));
