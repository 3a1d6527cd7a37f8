import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { previewKey, previewValue } from '../../../capture/values/preview.js';
import { maskCredentials, TextMasker } from './text-masker.js';

const SECRET = 'Zq7xW';
const padding = (length) => 'lorem/'.repeat(length).slice(0, length);

test.each([
  `https://api.example.com/me?access_token=${SECRET}&page=2`,
  `https://example.com/#id_token=${SECRET}`,
  `https://example.com/a;jsessionid=${SECRET}`,
  `https://s3.example.com/a?X-Amz-Signature=${SECRET}`,
  `https://example.com/?user[password]=${SECRET}`,
  `https://example.com/?user%5Bpassword%5D=${SECRET}`,
  `https://example.com/?next=${encodeURIComponent(`/a?token=${SECRET}&b=1`)}`,
  `https://example.com/?q=${encodeURIComponent(JSON.stringify({ apiKey: SECRET }))}`,
  `https://maps.example.com/?key=${SECRET}0123456789`,
  `https://example.com/reset-password/${SECRET}0123456789`,
  `postgres://admin:${SECRET}@db:5432/shop`,
  `postgres://admin:a@${SECRET}@db/shop`,
  `postgres://admin:a/${SECRET}@db/shop`,
  `redis://:${SECRET}@cache`,
  `https://${SECRET}@git.example.com/a.git`,
  `Server=db;User Id=sa;Password=${SECRET};Encrypt=true`,
  `PGPASSWORD=${SECRET} psql`,
  `mysql --password ${SECRET} shop`,
  `SELECT 1 FROM users WHERE password = '${SECRET}'`,
  `<password>${SECRET}</password>`,
  `GET / HTTP/1.1\r\nCookie: a=1; b=${SECRET}\r\n`,
  `Authorization: Digest username=ann, response=${SECRET}`,
  `password: correct horse ${SECRET}`,
  `Bearer ${SECRET}`,
  `Basic YW5uOn${SECRET}==`,
  `eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.${SECRET}`,
  `ghp_${SECRET}0123456789`,
  `-----BEGIN RSA PRIVATE KEY-----\n${SECRET}\n-----END RSA PRIVATE KEY-----`,
  `session:7:token:${SECRET}`,
  `a 5" disk, password="${SECRET}"`,
  `{'password': '${SECRET}'}`,
  JSON.stringify({ user: 'ann', password: `a"b\\ ${SECRET}` }),
  JSON.stringify({ body: JSON.stringify({ client_secret: SECRET }) }),
  JSON.stringify({ token: SECRET }, null, 2),
  { password: SECRET },
  { passwordHash: SECRET },
  { 'x-api-key': SECRET },
  { APIKEY: SECRET },
  { auth: { user: 'ann', pass: SECRET } },
  { auth: ['ann', SECRET] },
  { credentials: { id: SECRET } },
  { secret: new String(SECRET) },
  { name: 'Authorization', value: SECRET },
  [['cookie', SECRET]],
  ['Host', 'example.com', 'X-Auth-Token', SECRET],
  new Map([['refreshToken', SECRET]]),
  new URL(`https://example.com/?token=${SECRET}`),
  new Headers({ authorization: SECRET }),
  new Request(`https://a.test/?token=${SECRET}`),
  new URLSearchParams({ password: SECRET }),
  new Error(`GET /me?api_key=${SECRET} failed`),
  new Error(`Rejected ${JSON.stringify({ password: SECRET })}`),
])('the credential in %o is masked', (value) => {
  for (const preview of [previewKey(value), previewValue(value)]) {
    expect(preview).toContain(SECRET);
    expect(maskCredentials(preview)).not.toContain(SECRET);
  }
});

test.each([
  [{ password: 1234, port: 80 }, '{password: «masked-1», port: 80}'],
  [{ secret: Uint8Array.of(7, 9) }, '{secret: Uint8Array(2) [«masked-1», «masked-2»]}'],
  ['https://ann:pw@db/a?token=abc&page=2', '"https://«masked-1»:«masked-2»@db/a?token=«masked-3»&page=2"'],
  [{ token: 'ab', a: 'token=', b: 'x' }, '{token: "«masked-1»", a: "token=", b: "x"}'],
])('only the credential in %o is replaced', (value, expected) => {
  expect(maskCredentials(previewKey(value))).toBe(expected);
});

test.each([
  { tokenCount: 12, maxTokens: 100, tokenType: 'access', tokenizer: 'bpe' },
  { author: 'Ann', authority: 'x.org', passenger: 'Bob', secretary: 'Cy', compass: 'north' },
  { token: 5, next: { token: '+' }, pass: 2, cookies: [8, 15] },
  { token: { type: 'number', text: '12' }, tokens: ['let', 'x'] },
  { key: 'f47ac10b-58cc-4372-a567-0e02b2c3d479', signature: '(int) => void', renderPass: 'shadow' },
  { credentials: 'include', hasPassword: true, password: null, secret: '', getToken() {} },
  ['user', 'password', 'email'],
  'https://auth:8080/users/@ann?key=color&code=US&author=ann@example.com',
  'mailto:ann@example.com',
  'token:42',
  'the bearer of Basic English',
  new SyntaxError('Unexpected token: foo'),
])('%o stays readable', (value) => {
  expect(maskCredentials(previewKey(value))).toBe(previewKey(value));
});

test.each([
  (left, right) => `https://example.com/${left}?a=1&access_token=${'Q'.repeat(60)}&b=${right}`,
  (left, right) => JSON.stringify({ a: left, password: 'QQQQ QQQQ', b: right }),
  (left, right) => `${left} postgres://admin:${'Q'.repeat(30)}@db/${right}`,
])('a credential is masked wherever the preview truncates its string: %#', (createText) => {
  for (let left = 0; left < 140; left++) {
    for (let right = 0; right < 140; right += left % 7 === 0 ? 1 : 23) {
      const text = createText(padding(left), padding(right));
      for (const preview of [
        previewKey(text),
        previewValue(text),
        previewKey({ text }),
        previewValue({ text }),
      ])
        expect(maskCredentials(preview), preview).not.toContain('Q');
    }
  }
});

test('two texts are equal after masking exactly if they were equal before', async () => {
  const fragment = fc.constantFrom(
    ...'token=|password: |a|b1|"|\\|&|…|«masked-1»|«masked-|2»|://|@|%3D| '.split('|'),
  );
  const text = fc.array(fragment, { maxLength: 6 }).map((fragments) => fragments.join(''));
  await fc.assert(
    fc.property(fc.uniqueArray(text, { minLength: 100, maxLength: 200 }), (texts) => {
      const masker = new TextMasker();
      for (const text of texts) masker.collectSecrets(text);
      expect(new Set(texts.map((text) => masker.maskText(text))).size).toBe(texts.length);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('a text that is too long to scan is masked as a whole', () => {
  expect(maskCredentials(`${'key='.repeat(200_000)}&password=${SECRET}`)).toBe('«masked-1»');
});
