import {
  expandBlock,
  MAX_EXPECTED_COUNT,
  parseRange,
  type Range,
  readKey,
  splitLines,
  stripCodeFences,
  throwLineError,
} from './expected-text.js';
import { getPointId, type Point } from './key-shape.js';
import type { KeyTable } from './key-table.js';

const NUMBER = String.raw`(-?\d+)n?(?![\w$]|\.\d)`;
const TOKEN = new RegExp(
  [
    String.raw`(?<skip>(?:#|//).*|[ \t\r,:|"'\uFEFF\u00A0]+)`,
    String.raw`(?<end>[\n;])`,
    String.raw`(?<range>${NUMBER}(?:(?:[ \t]*(?:\.{2,3}|…|–|to\b)[ \t]*|-| - )${NUMBER})?)`,
    String.raw`(?<open>[\p{L}_$][\p{L}\d_$.#]*\(|[([])`,
    String.raw`(?<close>[)\]])`,
  ].join('|'),
  'uy',
);

/** A bracket, or the text outside all brackets. */
interface Group {
  closer: string;
  line: number;
  ranges: Range[];
  /** Whether the group must be exactly one key, as a call or a nested bracket must. */
  isOneKey: boolean;
}

/** Returns the distinct keys in `text`. If a dimension is not an integer, each line is one key or one block. */
export function parseExpectedKeys(text: string, table: KeyTable): Point[] {
  const { dimensions } = table;
  if (dimensions.every(({ type }) => type === 'integer')) return parseIntegerKeys(text, dimensions.length);
  const keys = new Map<string, Point>();
  let budget = MAX_EXPECTED_COUNT;
  for (const [content, line] of splitLines(text)) {
    const block = expandBlock(readKey(content, table, line), line, budget);
    for (const point of block) keys.set(getPointId(point), point);
    budget -= block.length;
  }
  return [...keys.values()];
}

/**
 * Parses keys such as `3`, `fib(3)`, `1,2`, `[1,2]`, `0..9`, `0..3, 0..4` and JSON arrays. Returns each
 * distinct key as an array of integers.
 *
 * @param arity The number of integers in a key. It determines whether `1,2` is two keys or one.
 */
export function parseIntegerKeys(input: string, arity: number): Point[] {
  const text = stripCodeFences(input);
  const keys = new Map<string, Point>();
  const groups: Group[] = [{ closer: '', line: 1, ranges: [], isOneKey: false }];
  let line = 1;
  let budget = MAX_EXPECTED_COUNT;
  const flushGroup = (group: Group): void => {
    budget -= addKeys(keys, group, arity, budget);
    group.ranges = [];
  };
  for (let offset = 0; offset < text.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(text);
    if (!match?.groups)
      throwLineError(line, `${quoteToken(text, offset)} is not an integer, a range such as 0..9, or a call`);
    const { end, range, open, close } = match.groups;
    const group = groups[groups.length - 1];
    if (range) {
      if (group.ranges.length === 0) group.line = line;
      group.ranges.push(parseRange(match[4], match[5] ?? match[4], line));
    } else if (open) {
      if (groups.length > 8) throwLineError(line, 'the brackets are nested too deeply');
      flushGroup(group);
      const isCall = open.endsWith('(');
      groups.push({ closer: isCall ? ')' : ']', line, ranges: [], isOneKey: isCall || groups.length > 1 });
    } else if (close) {
      if (close !== group.closer) throwLineError(line, `"${close}" has no matching opening bracket`);
      if (close === ')' && text[offset - 1] === '(') throwArityError(line, arity, 0);
      flushGroup(groups.pop() as Group);
    } else if (end) {
      if (groups.length === 1) flushGroup(group);
      if (end === '\n') line++;
    }
  }
  const last = groups[groups.length - 1];
  if (groups.length > 1) throwLineError(last.line, `"${last.closer}" is missing`);
  flushGroup(last);
  return [...keys.values()];
}

function throwArityError(line: number, arity: number, count: number): never {
  throwLineError(
    line,
    `this cache's keys have ${['one integer', 'two integers'][arity - 1] ?? `${arity} integers`}; got ${count}`,
  );
}

function quoteToken(text: string, offset: number): string {
  return `"${text.slice(offset, offset + 24).split(/[\s,;)\]]/)[0]}"`;
}

/** Returns the number of keys that `group` expands to. */
function addKeys(keys: Map<string, Point>, group: Group, arity: number, budget: number): number {
  const { ranges, line } = group;
  if (ranges.length % arity !== 0 || (group.isOneKey && ranges.length > arity)) {
    throwArityError(line, arity, ranges.length);
  }
  let count = 0;
  for (let index = 0; index < ranges.length; index += arity) {
    const block = expandBlock(ranges.slice(index, index + arity), line, budget - count);
    for (const point of block) keys.set(getPointId(point), point);
    count += block.length;
  }
  return count;
}
