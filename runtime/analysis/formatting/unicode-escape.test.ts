import { expect, test } from 'vitest';
import { escapeAmbiguousCharacters } from './unicode-escape.js';

test.each([
  ['café', 'cafe\\u0301'],
  ['が', 'か\\u3099'],
  ['한', '\u1112\\u1161\\u11ab'],
])('%s is escaped when it is decomposed', (text, escaped) => {
  expect([escapeAmbiguousCharacters(text), escapeAmbiguousCharacters(text.normalize('NFD'))]).toEqual([
    text,
    escaped,
  ]);
});

test.each(['हिन्दी', 'مَرْحَبًا', 'ภาษาไทยที่', '❤️'])('%s keeps the marks that it is written with', (text) => {
  expect(escapeAmbiguousCharacters(text.normalize())).toBe(text.normalize());
});
