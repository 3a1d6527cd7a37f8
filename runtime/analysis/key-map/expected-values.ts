import { isScalar, parseRows } from './expected-rows.js';
import { readSheet } from './expected-sheet.js';
import {
  type AddValue,
  expandBlock,
  getCellPoint,
  isBlank,
  MAX_EXPECTED_COUNT,
  QUOTED,
  readKey,
  splitLines,
  throwLineError,
  toDoubleQuoted,
} from './expected-text.js';
import { getPointId, type Point } from './key-shape.js';
import type { KeyTable } from './key-table.js';

export interface ExpectedValue {
  point: Point;
  /** The value in JavaScript syntax. */
  text: string;
}

const ARROW = '=>?|->|→';
const PAIR = new RegExp(`^((?:${QUOTED}|[^"'])*?)(?:${ARROW})(.*)$`);
const CSV_FIELD = /^"([^"]*(?:""[^"]*)*)"(.*)$/;
const TOKEN = new RegExp(String.raw`${QUOTED}|[[\]{}():,]|[^\s[\]{}():,]+`, 'g');
const WORD = new RegExp(`${QUOTED}|-?[A-Za-z]+`, 'g');
const SPELLINGS = new Map(
  Object.entries({
    True: 'true',
    TRUE: 'true',
    False: 'false',
    FALSE: 'false',
    None: 'null',
    inf: 'Infinity',
    '-inf': '-Infinity',
    nan: 'NaN',
  }),
);

/** Whether `text` has key-value pairs, which distinguishes it from a list of keys. */
export function hasPairs(text: string): boolean {
  return PAIR.test(unquoteLine(splitLines(text.slice(0, 4096))[0]?.[0] ?? ''));
}

/** A spreadsheet saves a line that has a comma as `"f(3, 4) = 7"`. */
function unquoteLine(content: string): string {
  const [, field = '', rest] = CSV_FIELD.exec(content) ?? [];
  const inner = field.replaceAll('""', '"');
  return PAIR.test(inner) && !PAIR.test(content) ? inner + rest : content;
}

/**
 * Parses expected values from lines such as `f(3, 4) = 7`; an object from keys to values; nested lists in
 * JSON or Python syntax; or spreadsheet rows. Table indexes start at 0.
 */
export function parseExpectedValues(text: string, table: KeyTable): ExpectedValue[] {
  const lines = splitLines(text);
  const values = new Map<string, ExpectedValue>();
  const addValue: AddValue = (point, value, line) => {
    values.set(getPointId(point), { point, text: toJavaScriptSyntax(value.trim()) });
    if (values.size > MAX_EXPECTED_COUNT)
      throwLineError(
        line,
        `the input expands to more than ${MAX_EXPECTED_COUNT.toLocaleString('en-US')} values`,
      );
  };
  const first = lines[0]?.[0].trim() ?? '';
  // `dp = [[…` names a whole table, where `f(3) = [1]` names one key.
  const named = /^(?:(?:const|let|var) )?[\p{L}_$][\w$]* *= *(?=[[{])/u.exec(first);
  if (named && !table.dimensions.some(({ type }) => type === 'string')) {
    readNested([[first.slice(named[0].length), lines[0][1]], ...lines.slice(1)], table, addValue);
  } else if (hasPairs(text)) readPairs(lines, table, addValue);
  else if (/^[[{]/.test(first)) readNested(lines, table, addValue);
  // A title may precede the pairs.
  else if (lines.some(([content]) => PAIR.test(unquoteLine(content)))) readPairs(lines, table, addValue);
  else readSheet(parseRows(splitLines(text, true)), table, addValue);
  return [...values.values()];
}

function toJavaScriptSyntax(value: string): string {
  return value.replace(WORD, (word) =>
    /^["']/.test(word) ? toDoubleQuoted(word) : (SPELLINGS.get(word) ?? word),
  );
}

function readPairs(lines: [string, number][], table: KeyTable, addValue: AddValue): void {
  let budget = MAX_EXPECTED_COUNT;
  for (const [content, line] of lines) {
    const [, key, after] =
      PAIR.exec(unquoteLine(content)) ?? throwLineError(line, 'write a key, "=" and its value');
    const value = after.trim().replace(/[,;]$/, '').trim();
    if (value === '') throwLineError(line, 'the value is missing');
    const [word, next] = value.split(/[\s,;|]+/, 2);
    if (next && isScalar(word)) {
      throwLineError(
        line,
        `unexpected text after the value ${word.slice(0, 24)}. Start a comment with #, or put text in quotes`,
      );
    }
    const points = expandBlock(readKey(key, table, line), line, budget);
    for (const point of points) addValue(point, value, line);
    budget -= points.length;
  }
}

function readNested(lines: [string, number][], table: KeyTable, addValue: AddValue): void {
  const tokens = lines.flatMap(([content, line]) =>
    (content.replace(/;\s*$/, '').match(TOKEN) ?? []).map((text) => ({ text, line })),
  );
  let tokenIndex = 0;
  const line = (): number => (tokens[tokenIndex] ?? tokens[tokens.length - 1]).line;
  /** Reads up to the next token in `ends` that is outside all brackets. */
  const readUntil = (ends: string): string => {
    let text = '';
    for (
      let depth = 0;
      tokenIndex < tokens.length && (depth > 0 || !ends.includes(tokens[tokenIndex].text));
      tokenIndex++
    ) {
      const token = tokens[tokenIndex].text;
      if ('[{('.includes(token)) depth++;
      else if (']})'.includes(token)) depth--;
      text += ',:'.includes(token)
        ? `${token} `
        : /^\w/.test(token) && /\w$/.test(text)
          ? ` ${token}`
          : token;
    }
    return text;
  };
  const readSequence = (opener: string, closer: string, readItem: (index: number) => void): void => {
    if (tokens[tokenIndex]?.text !== opener) {
      throwLineError(
        line(),
        `"${opener}" is missing: the expected nesting depth is ${table.dimensions.length}`,
      );
    }
    tokenIndex++;
    for (let index = 0; tokens[tokenIndex]?.text !== closer; index++) {
      const from = tokenIndex;
      if (tokenIndex < tokens.length) readItem(index);
      if (tokens[tokenIndex]?.text === ',') tokenIndex++;
      if (tokenIndex === from) throwLineError(line(), `"${closer}" is missing`);
    }
    tokenIndex++;
  };
  const readList = (indexes: number[]): void =>
    readSequence('[', ']', (index) => {
      const inner = [...indexes, index];
      if (inner.length < table.dimensions.length) return readList(inner);
      const value = readUntil(',]');
      if (!isBlank(value)) addValue(getCellPoint(inner, table, line()), value, line());
    });
  const readProperty = (): void => {
    const block = readKey(readUntil(':}'), table, line());
    if (tokens[tokenIndex++]?.text !== ':') throwLineError(line(), '":" is missing after a key');
    const value = readUntil(',}');
    for (const point of expandBlock(block, line(), 1)) addValue(point, value, line());
  };
  if (tokens[0].text === '{') readSequence('{', '}', readProperty);
  else readList([]);
  if (tokenIndex < tokens.length) throwLineError(line(), 'unexpected text after the end of the table');
}
