// A server caches its rendered pages. Ann loads one, and then Bob does.

import { LRUCache } from 'lru-cache';

const pages = new LRUCache<string, string>({ max: 50 });

function renderPage(request: { url: string; user: string }): string {
  // The fix: put the user into the key.
  const key = JSON.stringify([request.url, request.user]);
  const cached = pages.get(key);
  if (cached !== undefined) return cached;
  const page = `${request.url}: signed in as ${request.user}`;
  pages.set(key, page);
  return page;
}

renderPage({ url: '/account', user: 'Ann' });
console.log(renderPage({ url: '/account', user: 'Bob' }));
