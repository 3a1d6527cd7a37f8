import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { findLineRanges, measureWidth } from './text-width.js';

test.each([
  'plain text',
  '·×µ–…→⇄∞≤≥─',
  '漢字かなｶﾞ',
  '한글 \u1112\u1161\u11ab',
  'e\u0301 zero\u200bwidth',
  '😀👍🏽👨‍👩‍👧🇫🇷❤️1️⃣©',
  'हिन्दी ภาษาไทย مرحبا',
])('the width of %s equals that of string-width', (text) => {
  expect(measureWidth(text)).toBe(stringWidth(text));
});

test.each([
  ['', ['']],
  ['one two  three', ['one two', 'three']],
  ['a  b abcdefghijk c', ['a  b abc', 'defghijk', 'c']],
  ['a漢字漢字漢字', ['a漢字漢', '字漢字']],
])('%j wraps at 8 columns', (text, expected) => {
  expect(findLineRanges(text, 8).map((range) => text.slice(...range))).toEqual(expected);
});
