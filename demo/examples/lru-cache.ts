import { LRUCache } from 'lru-cache';

const pages = new LRUCache<string, string, number>({
  max: 8,
  maxSize: 1000,
  sizeCalculation: (html) => html.length,
  memoMethod: (path, _old, { context }) =>
    `<h1>${path}</h1>`.padEnd(context, '.'),
});

function renderPage(path: string, length: number): string {
  return pages.memo(path, { context: length });
}

for (const path of '/ /about /blog / /shop /help / /blog'.split(' ')) {
  renderPage(path, 150);
}
console.log(pages.size, 'pages of', pages.calculatedSize, 'characters');
