import { RE2JS } from 're2js';
import { usePanel } from '../../model/stores/hooks.js';

/** A substring, or with `isPattern` a regular expression. Both are case-insensitive. */
export interface FilterQuery {
  text: string;
  isPattern?: boolean;
}

/** A compiled query. Its `text` is empty if there is no filter, or if `errorMessage` is set. */
export interface TextFilter extends FilterQuery {
  /** Set if the regular expression is invalid or unsupported. */
  errorMessage?: string;
  test(subject: string): boolean;
}

type Test = TextFilter['test'];

/** Matching time is proportional to the compiled program's size, which counted quantifiers multiply. */
const MAX_PROGRAM_SIZE = 1000;
const LOOKAROUND_OR_BACKREFERENCE = /\(\?<?[=!]|\\[1-9k]/;
/** RE2 writes `\p{Script=Han}` as `\p{Han}`. */
const NAMED_PROPERTY = /(\\[pP]\{)(?:Script|sc|General_Category|gc)=/g;
const MAX_ALTERNATIVES = 4;

let last: { query: FilterQuery; filter: TextFilter } | undefined;

/** Memoizes the last result, so consecutive calls with an equal query return the same object. */
export function getTextFilter({ text, isPattern = false }: FilterQuery): TextFilter {
  // In a regular expression, surrounding spaces are significant.
  const query = { text: isPattern ? text : text.trim(), isPattern };
  if (last?.query.text !== query.text || last.query.isPattern !== isPattern)
    last = { query, filter: compileFilter(query) };
  return last.filter;
}

export function useFilter(): TextFilter {
  const text = usePanel((state) => state.filter);
  const isPattern = usePanel((state) => state.isFilterPattern);
  return getTextFilter({ text, isPattern });
}

function compileFilter({ text, isPattern }: FilterQuery): TextFilter {
  if (!isPattern || text === '') {
    const lowerCaseText = text.toLowerCase();
    return { text, isPattern: false, test: (subject) => subject.toLowerCase().includes(lowerCaseText) };
  }
  const matches = compilePattern(text);
  if (typeof matches === 'string')
    return { text: '', isPattern: false, errorMessage: matches, test: () => true };
  // `^` and `$` also match just inside the quotes of a string.
  const test: Test = (subject) =>
    matches(subject) || (subject[0] === '"' && subject.endsWith('"') && matches(subject.slice(1, -1)));
  return { text, isPattern: true, test };
}

/**
 * The browser's engine backtracks and cannot be interrupted, so `/(a+)+$/` would hang the panel. RE2 runs in
 * linear time. The browser's engine is used only for features that RE2 lacks, and only if backtracking is
 * bounded.
 */
function compilePattern(source: string): Test | string {
  let native: RegExp;
  try {
    native = new RegExp(source, /\\p\{/i.test(source) ? 'iu' : 'i');
  } catch (error) {
    return `This is not a valid regular expression: ${getErrorReason(error)}.`;
  }
  if (LOOKAROUND_OR_BACKREFERENCE.test(source.replace(/\\[^1-9k]/gs, ''))) {
    if (hasBoundedBacktracking(source)) return (subject) => native.test(subject);
    return `With a lookaround or a backreference, an expression may have one quantifier, not on a group, and ${MAX_ALTERNATIVES} alternatives. More could cause catastrophic backtracking.`;
  }
  try {
    const linear = RE2JS.compile(RE2JS.translateRegExp(native).replace(NAMED_PROPERTY, '$1'));
    if (linear.programSize() <= MAX_PROGRAM_SIZE) return (subject) => linear.test(subject);
    return 'This regular expression is too large. Use smaller counts in its quantifiers.';
  } catch (error) {
    return `This regular expression cannot be used here: ${getErrorReason(error)}.`;
  }
}

function hasBoundedBacktracking(source: string): boolean {
  const skeleton = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/gs, 'x').replaceAll('(?', '(');
  const quantifiers = skeleton.match(/.(?:[*+?]|\{[\d,]+\})\??/gs) ?? [];
  const isSimple = quantifiers.length === 0 || (quantifiers.length === 1 && quantifiers[0][0] !== ')');
  return isSimple && skeleton.split('|').length <= MAX_ALTERNATIVES;
}

/** Engines put the expression itself before the reason. */
function getErrorReason(error: unknown): string {
  const reason = (error as Error).message.replace(
    /^Invalid regular expression: \/.*\/\w*: |^error parsing regexp: /s,
    '',
  );
  return reason[0].toLowerCase() + reason.slice(1, 200);
}
