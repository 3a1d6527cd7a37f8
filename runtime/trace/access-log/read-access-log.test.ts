import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseAccessLog, TraceFileError } from '../index.js';

const KEYS = ['007', '7', 'café €', '007'];
const LINES = `${KEYS.join('\n')}\n`;
const TABLE = `version,time,op,size,lbn\n${KEYS.map((key, index) => `1,${index},2a,512,${key}\n`).join('')}`;

const encodeUtf16 = (text) => Buffer.from(text, 'utf16le');
const encodeWindows1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');

describe.each([
  ['one key per line', LINES],
  ['a table', TABLE],
])('%s gives the same keys', (_, clean) => {
  test.each([
    ['as text', (text) => text],
    ['as a Blob', (text) => new Blob([text])],
    ['as an ArrayBuffer', (text) => new TextEncoder().encode(text).buffer],
    ['with a BOM', (text) => Buffer.from(`\ufeff${text}`)],
    ['as text with a BOM', (text) => `\ufeff${text}`],
    ['in UTF-16LE', (text) => encodeUtf16(`\ufeff${text}`)],
    ['in UTF-16BE', (text) => encodeUtf16(`\ufeff${text}`).swap16()],
    ['in UTF-16 with no BOM', encodeUtf16],
    ['in Windows-1252', encodeWindows1252],
    ['with CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['with CR', (text) => text.replaceAll('\n', '\r')],
    ['with no last line break', (text) => text.trimEnd()],
    ['with blank and * lines', (text) => `\n${text.replaceAll('\n', '\n \n*\n')}`],
    ['with padding', (text) => text.replace(/[^,\n]+/g, ' $& ')],
    ['with every cell quoted', (text) => text.replace(/[^,\n]+/g, '"$&"')],
    ['gzipped', (text) => gzipSync(text)],
    [
      'as joined gzip archives',
      (text) => Buffer.concat([gzipSync(text.slice(0, 5)), gzipSync(text.slice(5))]),
    ],
    ['gzipped, in UTF-16', (text) => gzipSync(encodeUtf16(`\ufeff${text}`))],
  ])('%s', async (_, save) => {
    expect(await parseAccessLog(save(clean))).toEqual(KEYS);
  });
});

test.each([
  ['semicolons', TABLE.replaceAll(',', ';')],
  ['semicolons and decimal commas', TABLE.replaceAll(',', ';').replaceAll('512', '0,5')],
  ['tabs', TABLE.replaceAll(',', '\t')],
  ['bars', TABLE.replaceAll(',', '|')],
  ["Excel's sep line", `sep=;\n${TABLE.replaceAll(',', ';')}`],
  ['a title', `Disk accesses, March\nExported 2024-03-01\n\n${TABLE}`],
  ['a title padded with commas', `Disk accesses,,,,\n,,,,\n${TABLE},,,,\n`],
  ['a comma after each row', TABLE.replaceAll('\n', ',\n')],
  ['a commented header', `# ${TABLE}`],
  ['an upper-case header', TABLE.replace('lbn', 'LBN')],
])('a table with %s gives the same keys by name, by index and unasked', async (_, text) => {
  for (const column of ['lbn', 4, undefined]) expect(await parseAccessLog(text, { column })).toEqual(KEYS);
});

test.each([
  ['a header of its own', 'key\na\nb', {}, ['a', 'b']],
  ['a title and a header of its own', 'Keys of March\n\nkey\na\nb', {}, ['a', 'b']],
  ['one column, as a spreadsheet saves it', 'sep=,\nMarch report\n""\nkey\na,b\n"c\nd"', {}, ['a,b', 'c\nd']],
  ['a title above numbers', 'Blocks read in March\n\n1\n2', {}, ['1', '2']],
  ['a word among numbers', 'abc\n1\n2', {}, ['abc', '1', '2']],
  ['a named single column', 'sku\na\n"b,c"', { column: 'sku' }, ['a', 'b,c']],
  ['a key that reads "key"', 'key\na\nkey', {}, ['key', 'a', 'key']],
  ['a comma in a few keys', '/a\n/b?x=1,2\n/c\n/d', {}, ['/a', '/b?x=1,2', '/c', '/d']],
  ['keys joined by bars', 'user|1\nuser|2', {}, ['user|1', 'user|2']],
  ['quotes that belong to a key', '"7"\n7', {}, ['"7"', '7']],
  ['whole lines', 'f(1, 2)\nf(2, 3)', { wholeLine: true }, ['f(1, 2)', 'f(2, 3)']],
  ['no header', '1,a\n2,b', { column: 1 }, ['a', 'b']],
  ['no header, and a familiar word', 'path,a\npath,b\npath,c', { column: 1 }, ['a', 'b', 'c']],
  ['an unfamiliar header', 'wann,was\n1,a\n2,b', { column: 1 }, ['a', 'b']],
  ['a header that only the caller knows', 'wer,was\nx,a', { column: 1, header: true }, ['a']],
  ['a first row that only looks like a header', 'key,id\nx,a', { column: 1, header: false }, ['id', 'a']],
  ['one column that is no detail', 'time,sku,size\n1,a,2', {}, ['a']],
  ['quotes, commas and line breaks in cells', 'n,key\n1,"a,""b"""\n2,"c\nd"', {}, ['a,"b"', 'c\nd']],
  ['a column of remarks', 'url,Remarks\n/a,checked\n/b,', {}, ['/a', '/b']],
  ['only a header', 'url\n', {}, []],
  ['a repeated header', 'n,key\n1,a\nn,key\n2,b', {}, ['a', 'b']],
  ['the replacement character', Buffer.from('a\ufffd\nb'), {}, ['a\ufffd', 'b']],
  [
    'few Windows-1252 characters',
    encodeWindows1252('cafés\nnaïve\n„Spaß“'.replace('„', '\x84').replace('“', '\x93')),
    {},
    ['cafés', 'naïve', '„Spaß“'],
  ],
  ['a Windows-1252 character as its last byte', encodeWindows1252('a\ncafé'), {}, ['a', 'café']],
  ['one key in UTF-16 with no BOM', encodeUtf16('a\n'), {}, ['a']],
  ['UTF-16BE with no BOM', encodeUtf16('東京\nabc\n123\n').swap16(), {}, ['東京', 'abc', '123']],
  ['an empty gzip member', Buffer.concat([gzipSync('a\n'), gzipSync(''), gzipSync('b')]), {}, ['a', 'b']],
  ['nothing', '', { column: 4 }, []],
])('a log with %s', async (_, text, options, keys) => {
  expect(await parseAccessLog(text, options)).toEqual(keys);
});

test('characters, line breaks and quoted cells may straddle the blocks that are read', async () => {
  const keys = Array.from({ length: 40_000 }, (_, index) => (index < 9000 ? `k${index}` : `é€\n${index}`));
  const text = `n,key\n${keys.map((key) => `1,"${key}"\n`).join('')}`.replaceAll('\n', '\r\n');
  for (const saved of [text, Buffer.from(text), encodeWindows1252(text), encodeUtf16(text), gzipSync(text)]) {
    expect((await parseAccessLog(saved)).join()).toBe(keys.join());
  }
});

test.each([
  [['{"a":1', 'b']],
  [['{"a":1}', '{"a":2}']],
  [['[{"a":1},', 'x']],
  [['<html>', 'a']],
  [['```', 'a']],
  [['{"format":"lru-lens-trace","version":1}', 'a']],
])('after a first line of `*`, %j are keys', async (keys) => {
  expect(await parseAccessLog(['', '*', ...keys].join('\n'))).toEqual(keys);
});

test('rows with an empty key are skipped and counted, on the console by default', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  expect(await parseAccessLog(`${TABLE}1,5,2a,512,\n1,6,2a\n1,7,2a,512,x`)).toEqual([...KEYS, 'x']);
  expect(warn.mock.calls).toEqual([['lru-lens: Skipped 2 rows with an empty key in column "lbn".']]);
});

test('an ambiguous table names the choices', async () => {
  const error = await parseAccessLog('time,user,url\n1,ann,/a').catch((thrown) => thrown);
  expect(error).toBeInstanceOf(TraceFileError);
  expect(error.message).toContain('"time" (0), "user" (1), "url" (2)');
  expect(error.columns).toEqual(['time', 'user', 'url']);
});

const zipped = gzipSync(LINES.repeat(50));
const flipByte = (bytes, index) =>
  Buffer.from(bytes).fill(bytes.at(index) ^ 1, bytes.length + index, bytes.length + index + 1);

test.each([
  ['no header and no column', '1,a\n2,b', {}, /0 \("1", …\), 1 \("a", …\).*wholeLine/],
  ['an unknown name', TABLE, { column: 'block' }, /No column is named "block".*"lbn" \(4\)/],
  ['a name that is there twice', 'key,key\na,b', { column: 'key' }, /Columns 0 and 1/],
  ['an index past the end', TABLE, { column: 5 }, /no column 5; indexes start at 0/],
  ['a fractional index', TABLE, { column: 1.5 }, /column must be/],
  ['a row too long', `${TABLE}1,5,2a,512,a,b\n`, {}, /^Line 6: .* has 6 cells, but the table has 5/],
  ['a quote left open', 'n,key\n1,"a\nb"\n2,"c\n3,d\n', {}, /^Line 4: a quoted cell opens/],
  ['a stray quote', 'n,key\n1,a\n2,"b"c\n3,"d"\n', {}, /^Line 3: a quoted cell/],
  ['binary data', Buffer.from('first\nsecond\nth\0rd'), {}, /^Line 3: this is binary/],
  [
    'mixed encodings',
    Buffer.concat([Buffer.from('é\né\n'), encodeWindows1252('é\n')]),
    {},
    /^Line 1: .*mixes encodings/,
  ],
  [
    'a corrupt byte in UTF-8',
    Buffer.concat([Buffer.from('é\n'.repeat(40_000)), encodeWindows1252('aé\nb\n')]),
    {},
    /^Line 40001: .*not valid UTF-8/,
  ],
  [
    'another code page',
    Buffer.from('a\n\xca\xeb\xfe\xf7', 'latin1'),
    {},
    /^Line 2: .*Save the file as UTF-8/,
  ],
  ['a spreadsheet', Buffer.from('PK\x03\x04abc'), {}, /save it as CSV/],
  ['JSON', '{\n "a": 1\n}', {}, /JSON, but not an LRU Lens trace/],
  ['a web page', '<!DOCTYPE html>\n<p>', {}, /HTML/],
  ['a trace', '{"format":"lru-lens-trace"}', {}, /parseTrace/],
  ['a cut-off archive', zipped.subarray(0, -12), {}, /truncated/],
  ['a wrong checksum', flipByte(zipped, -6), {}, /corrupt at or before byte \d+: incorrect data check/],
  ['no content at all', undefined, {}, /must be a string, a Uint8Array/],
])('%s is a clear error', async (_, input, options, message) => {
  await expect(parseAccessLog(input, options)).rejects.toThrow(message);
});

test('input past a limit is rejected without being read to its end', async () => {
  const repeatText = (text, times) => Buffer.concat(Array(times).fill(gzipSync(text.repeat(2 ** 20))));
  await expect(parseAccessLog(repeatText('a', 4000))).rejects.toThrow(/^Line 1: longer than the limit/);
  await expect(parseAccessLog(repeatText('\n', 4000))).rejects.toThrow(/limit of 12,500,000 lines/);
  await expect(parseAccessLog(repeatText('a\n', 4000))).rejects.toThrow(/limit of 6,000,000 accesses/);
  await expect(parseAccessLog(new Uint8Array(2 ** 30 + 1))).rejects.toThrow(/exceeds the limit of 1 GiB/);
});
