import { afterEach, expect, test, vi } from 'vitest';
import { Rewriter } from './rewriter.js';

afterEach(() => vi.unstubAllGlobals());

/** The body of each of its results is the number of the job that produced it. */
function createRewriter(hasExternalMap) {
  let jobCount = 0;
  class CountingWorker {
    postMessage() {
      const result = { base64Body: String(++jobCount), hasExternalMap, skipped: [] };
      setTimeout(() => this.onmessage({ data: { result } }));
    }
  }
  vi.stubGlobal('Worker', CountingWorker);
  return new Rewriter();
}

function createRequester(hasExternalMap) {
  const rewriter = createRewriter(hasExternalMap);
  return async (base64Body, query = '?v=1', etag = 'a') => {
    const response = {
      url: `http://127.0.0.1/app.js${query}`,
      headers: [{ name: 'ETag', value: etag }],
      base64Body,
    };
    return Number((await rewriter.rewriteScript(response, 'app.js')).base64Body);
  };
}

test('a result is reused for the same content, whatever the query and the validators', async () => {
  const request = createRequester(false);
  expect(await Promise.all([request('AAAA'), request('AAAA')])).toEqual([1, 1]);
  expect(await request('AAAA', '?v=2', 'b')).toBe(1);
  expect(await request('BBBB')).toBe(2);
});

test('a rebuilt script is transformed again if its source map may have changed', async () => {
  const request = createRequester(true);
  expect([await request('AAAA'), await request('AAAA'), await request('AAAA', '?v=1', 'b')]).toEqual([
    1, 1, 2,
  ]);
});

test('a result is found without the body only for the same URL and ETag', async () => {
  const rewriter = createRewriter(false);
  const url = 'http://127.0.0.1/app.js';
  const createHeaders = (value) => [{ name: 'ETag', value }];
  await rewriter.rewriteScript({ url, headers: createHeaders('"a"'), base64Body: 'AAAA' }, 'app.js');
  await rewriter.rewriteScript({ url, headers: [], base64Body: 'BBBB' }, 'app.js');
  expect(rewriter.findByEntityTag(url, createHeaders('"a"')).base64Body).toBe('1');
  expect(rewriter.findByEntityTag(url, createHeaders('"b"'))).toBeUndefined();
  expect(rewriter.findByEntityTag(`${url}?user=2`, createHeaders('"a"'))).toBeUndefined();
  expect(rewriter.findByEntityTag(url, [])).toBeUndefined();
});
