import { hash } from 'node:crypto';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { updatePolicies } from './content-security-policy.js';
import { computeDigests, passesIntegrity, updateIntegrity } from './hashes.js';
import { parseElements } from './html-elements.js';
import { rewriteDocument } from './rewrite-document.js';

const SCRIPT = 'var memo = {};\nfunction f(n) { if (n in memo) return memo[n]; return (memo[n] = n * 2); }\n';
const URL = 'http://127.0.0.1/shop/index.html';
const computeHash = (text, algorithm = 'sha256') => `${algorithm}-${hash(algorithm, text, 'base64')}`;
const createChange = async (before, after) => ({
  before: await computeDigests(before),
  after: await computeDigests(after),
});

async function rewrite(content, { charset = 'utf-8', policy = '', knownScripts = new Map() } = {}) {
  const headers = [
    { name: 'Content-Type', value: charset ? `text/html; charset=${charset}` : 'text/html' },
    { name: 'Content-Security-Policy', value: policy },
  ];
  const result = await rewriteDocument({
    url: URL,
    headers,
    base64Body: Buffer.from(content).toString('base64'),
    knownScripts,
  });
  const bytes = Buffer.from(result.base64Body ?? '', 'base64');
  return { ...result, bytes, html: bytes.toString(), policy: result.headers?.[1].value };
}

const readScripts = (html) =>
  parseElements(html)
    .filter(({ tagName }) => tagName === 'script')
    .map(({ childNodes }) => childNodes[0]?.value);

test('only scripts that run are changed, and no line moves', async () => {
  const inert = `<!-- <script>${SCRIPT}</script> --><textarea><script>${SCRIPT}</script></textarea>
    <script type="text/template">${SCRIPT}</script><script src="a.js">${SCRIPT}</script>`;
  const source = `\uFEFF<!doctype html>${inert}<SCRIPT>${SCRIPT}</SCRIPT><p>é`;
  const { html } = await rewrite(source);
  expect(html.startsWith(`\uFEFF<!doctype html>${inert}<SCRIPT>`)).toBe(true);
  expect(html).toContain('"place":{"file":"shop/index.html","line":11,"column":1}');
  expect(html.split('\n')).toHaveLength(source.split('\n').length);
});

test.each(['', '\uFEFF'])(
  'a policy gets the hash of what the browser parses, with the prefix %j',
  async (prefix) => {
    const source = `${prefix}<!doctype html><script>${SCRIPT.replaceAll('\n', '\r\n')}</script>`;
    const original = `'${computeHash(SCRIPT, 'sha512')}'`;
    const { html, policy } = await rewrite(source, {
      policy: `style-src ${original}; script-src ${original}, default-src 'none'`,
    });
    const added = `'${computeHash(readScripts(html)[0], 'sha512')}'`;
    expect(policy).toBe(`style-src ${original}; script-src ${original} ${added}, default-src 'none'`);
  },
);

test('a document whose inline scripts have no cache is not replaced', async () => {
  expect(await rewrite('<script>setTimeout(async () => await load())</script>')).toMatchObject({
    html: '',
    skipped: [],
  });
});

test('a script in a srcdoc frame is allowed by the policy that the frame inherits', async () => {
  const source = `<iframe srcdoc="<script>${SCRIPT}</script>"></iframe>`;
  const { html, policy } = await rewrite(source, { policy: `script-src '${computeHash(SCRIPT)}'` });
  const { value } = parseElements(html).find(({ tagName }) => tagName === 'iframe').attrs[0];
  expect(readScripts(value)[0]).not.toBe(SCRIPT);
  expect(policy).toContain(computeHash(readScripts(value)[0]));
});

test('a policy that does not list the original is never changed', async () => {
  const change = await createChange(SCRIPT, 'changed');
  const digest = hash('sha256', SCRIPT, 'base64');
  const token = fc.constantFrom(
    ...['script-src', 'default-src', ';', ',', "'unsafe-inline'", "'nonce-a'", "'self'", 'é', '\n'],
    ...[`'${computeHash('other')}'`, `sha256-${digest}`, `'sha384-${digest}'`, `'nonce-${digest}'`],
  );
  const isUnchanged = (tokens) => updatePolicies(tokens.join(' '), [change]) === tokens.join(' ');
  await fc.assert(fc.property(fc.array(token), isUnchanged), { seed: 1 });
});

test('an updated integrity value passes the output exactly if it passed the original', async () => {
  const change = await createChange(SCRIPT, 'changed');
  const hashes = ['sha256', 'sha384', 'sha512'].flatMap((algorithm) =>
    [SCRIPT, 'other'].map((text) => computeHash(text, algorithm)),
  );
  const isEquivalent = (tokens) =>
    passesIntegrity(updateIntegrity(tokens.join(' '), change), change.after) ===
    passesIntegrity(tokens.join(' '), change.before);
  await fc.assert(
    fc.property(fc.array(fc.constantFrom(...hashes, 'md5-abc', `${hashes[0]}?option`)), isEquivalent),
    { seed: 1 },
  );
});

test('an integrity value is found through the base URL', async () => {
  const knownScripts = new Map([['http://127.0.0.1/static/a.js', await createChange('a', 'b')]]);
  const { html } = await rewrite(
    `<base href="/static/"><script src=a.js integrity=${computeHash('a')}></script>`,
    { knownScripts },
  );
  expect(html).toContain(`integrity="${computeHash('a')} ${computeHash('b')}"`);
});

test('a document in a legacy encoding keeps its bytes, and its non-ASCII script is listed', async () => {
  const unchanged = Buffer.from(`<p>caf\xe9\x80</p><script>// \xe9\n${SCRIPT}</script>`, 'latin1');
  const { bytes, skipped } = await rewrite(
    Buffer.concat([unchanged, Buffer.from(`<script>${SCRIPT}</script>`)]),
    { charset: 'windows-1252' },
  );
  expect(bytes.subarray(0, unchanged.length)).toEqual(unchanged);
  expect(bytes.subarray(unchanged.length).toString()).toContain('createTableSite');
  expect(skipped).toMatchObject([{ line: 1, reason: expect.stringContaining('non-ASCII') }]);
});

test.each([
  [
    'a syntax error',
    `\n<script>const = 1</script>`,
    { line: 2, reason: expect.stringContaining('cannot be parsed') },
  ],
  [
    'UTF-16',
    Buffer.from(`\uFEFF<script>${SCRIPT}</script>`, 'utf16le'),
    { reason: expect.stringContaining('UTF-16LE') },
  ],
])('a document with %s is served unchanged and listed', async (_, content, expected) => {
  expect(await rewrite(content)).toMatchObject({ html: '', skipped: [expected] });
});
