import { createContext, runInContext } from 'node:vm';
import { afterEach, expect, test, vi } from 'vitest';
import { rewriteScript } from './rewrite-script.js';

const SCRIPT = `var memo = {};
function greet(n) { if (n in memo) return memo[n]; return (memo[n] = 'é' + n); }
var memoize = (fn) => fn, double = memoize((n) => n * 2);
async function load() { await 0; }
var result = greet(1) + double(2);`;

afterEach(() => vi.unstubAllGlobals());

async function rewrite(content, headers = [], url = 'http://127.0.0.1/app.js') {
  const result = await rewriteScript({
    url,
    headers,
    base64Body: Buffer.from(content).toString('base64'),
    isReloadable: true,
  });
  return { ...result, code: Buffer.from(result.base64Body ?? '', 'base64').toString() };
}

function runWithoutRuntime(code) {
  const context = createContext();
  runInContext(code, context);
  return { names: Object.keys(context).sort(), result: context.result };
}

test.each([
  ['UTF-8', SCRIPT, []],
  ['UTF-8 with a byte order mark and CRLF', `\uFEFF${SCRIPT.replaceAll('\n', '\r\n')}`, []],
  ['UTF-16', Buffer.from(`\uFEFF${SCRIPT}`, 'utf16le'), []],
  [
    'Latin-1',
    Buffer.from(SCRIPT, 'latin1'),
    [{ name: 'content-type', value: 'text/javascript; charset=ISO-8859-1' }],
  ],
  ['a final line comment', `${SCRIPT} // end`, []],
])('a script in %s runs as before where there is no runtime', async (_, content, headers) => {
  const { code } = await rewrite(content, headers);
  expect(code).toContain('createTableSite');
  expect(runWithoutRuntime(code)).toEqual(runWithoutRuntime(SCRIPT));
});

test('a script in an undeclared legacy encoding is served unchanged and listed', async () => {
  expect(await rewrite(Buffer.from(SCRIPT, 'latin1'))).toMatchObject({
    code: '',
    skipped: [{ file: 'app.js', reason: 'It is not valid UTF-8.' }],
  });
});

test.each(['http://127.0.0.1:81/app.js.map', 'file:///app.js.map'])(
  'the source map %s is not requested',
  async (mapUrl) => {
    const fetch = vi.fn();
    vi.stubGlobal('fetch', fetch);
    const { code, skipped } = await rewrite(`${SCRIPT}\n//# sourceMappingURL=${mapUrl}`);
    expect(fetch).not.toHaveBeenCalled();
    expect(code.match(/sourceMappingURL=.{5}/g)).toEqual(['sourceMappingURL=data:']);
    expect(skipped).toMatchObject([{ reason: expect.stringContaining('another origin') }]);
  },
);

test('a script whose source map is an HTML page is instrumented without it', async () => {
  vi.stubGlobal('fetch', async () => new Response('<!doctype html>'));
  const { code, skipped } = await rewrite(SCRIPT, [{ name: 'SourceMap', value: 'app.js.map' }]);
  expect(code).toContain('"place":{"file":"app.js","line":2');
  expect(skipped).toMatchObject([{ file: 'app.js.map' }]);
});

test('a source map comment inside a string is left alone', async () => {
  const { code } = await rewrite(`${SCRIPT}\nresult = \`\n//# sourceMappingURL=other.map\n\`;`);
  expect(runWithoutRuntime(code).result).toBe('\n//# sourceMappingURL=other.map\n');
});

test('a module that webpack passes to eval is instrumented under its own path', async () => {
  const module = `{${SCRIPT}\n\n//# sourceURL=webpack://shop/./src/greet.js?\n}`;
  const { code } = await rewrite(`eval(${JSON.stringify(module)});`);
  expect(code).toContain(String.raw`\"place\":{\"file\":\"src/greet.js\",\"line\":2`);
  expect(runWithoutRuntime(code).result).toBe('é14');
});

test('the output is never transformed again', async () => {
  expect(await rewrite((await rewrite(SCRIPT)).code)).toMatchObject({ code: '', hasPlugin: true });
});
