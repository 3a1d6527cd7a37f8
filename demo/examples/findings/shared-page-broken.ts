// A server caches its rendered pages. Ann loads one, and then Bob does.

import { LRUCache } from 'lru-cache';

const pages = new LRUCache<string, string>({ max: 50 });

function renderPage(request: { url: string; user: string }): string {
  // The bug: the page depends on the user, and the key does not.
  const key = request.url;
  const cached = pages.get(key);
  if (cached !== undefined) return cached;
  const page = `${request.url}: signed in as ${request.user}`;
  pages.set(key, page);
  return page;
}

renderPage({ url: '/account', user: 'Ann' });
console.log(renderPage({ url: '/account', user: 'Bob' }));
