import { LruCache } from 'lru-lens';

const shelf = new LruCache<string, string>({ maxSize: 5 });

function read(key: string): string {
  // A hit moves the entry to the front.
  let book = shelf.get(key);
  if (book === undefined) {
    book = `Book ${key}`;
    // A put into a full cache evicts the entry at the back.
    shelf.set(key, book);
  }
  return book;
}

for (const key of 'ABCAD') console.log(read(key));
