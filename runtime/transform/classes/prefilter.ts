// Textual checks for a possible cache class. They avoid parsing, which is most of the plugin's cost in a cold start.

import type { SourceFile } from '../source-module.js';
import { isLibraryPackage } from '../tables/prefilter.js';

/** Each branch starts with a literal, which keeps the scan of a bundle fast. */
const REMOVAL =
  /\.(?:delete|clear|deleteProperty)\(|\bdelete[ (][^;,[\n]{1,80}(?:, ?\w+\))?\[|\] ?= ?(?:null|undefined|void 0)\b/g;
/** The assignment of an empty store, which may begin a new generation. */
const CREATION = /= ?(?:\/\*[^*]{1,20}\*\/ ?)?(?:new Map\b|Object\.create\(null\)|\{\})/g;
const COPY = /[\w$] ?= ?((?:this\.)?[\w$#]+)(?=[;,)}\n\r])/g;
const TRAILING_NAME = /(?:this\.)?[\w$#]+(?=\s*$)/;
/** A size against a limit. `size > 0` and a loop's `index < list.length` do not match. */
const SIZE_COMPARISON =
  /(?:[sS]ize|[lL]ength|[cC]ount)_?(?:\(\))? ?(?:[<>]=?|[!=]==?|-) ?(?:this\.|[A-Za-z_$(]|[2-9]|1[\de_])|[<>]=? ?[\w$.#]+\.size\b|this\.[\w$#]+\)? ?(?:[<>]=?|===?) ?this\.|>=? ?(?:this\.|limit\b|max|MAX)|\+\+ ?[\w$.#]+ ?>|[cC]apacity/;
/** The choice of the oldest entry. */
const VICTIM =
  /\.keys\(|\.(?:values|entries)\(\)|\.shift\(\)|\.pop\(\)|(?<![a-z])tail|Tail|\b_?prev\b|[oO]lde(?:st|r)|[eE]vict|LRU|\.key\b|\.size\b/;
const FIRST_KEY = /^[\w$.#]+\.(?:shift\(\)|pop\(\)|keys\(\)\.next)/;
/** The store method is within this many characters of the removal. Comments count, so a short file has no limit. */
const METHOD_DISTANCE = 2500;
const SHORT_FILE_LENGTH = 40_000;
const STATEMENT_DISTANCE = 300;

const getContext = (code: string, index: number, distance: number): string =>
  code.slice(Math.max(0, index - distance), index + distance);

/** Whether the store that is assigned at `index` is also assigned to another variable, as in `old = young`. */
function isGenerationSwap(code: string, index: number): boolean {
  const before = code.slice(Math.max(0, index - 40), index);
  const name = TRAILING_NAME.exec(before)?.[0];
  if (!name || /\b(?:const|let|var) [\w$]+\s*$/.test(before)) return false;
  const context = getContext(code, index, STATEMENT_DISTANCE);
  const isCopied = context.matchAll(COPY).some(([, source]) => source === name);
  return isCopied && /[\w$)] ?>=? ?[\w$]/.test(context) && isIndexed(code, index, name);
}

/** Whether the code around `index` has both a keyed write and a keyed read of `name`. */
function isIndexed(code: string, index: number, name: string): boolean {
  // A private name is specific to its class, however long that is.
  const distance = name[0] === '#' ? SHORT_FILE_LENGTH : METHOD_DISTANCE;
  const context = code.length < SHORT_FILE_LENGTH ? code : getContext(code, index, distance);
  let hasWrite = false;
  let hasRead = false;
  for (
    let offset = context.indexOf(name);
    offset >= 0 && !(hasWrite && hasRead);
    offset = context.indexOf(name, offset + 1)
  ) {
    const rest = context.slice(offset + name.length, offset + name.length + 50);
    if (/[\w$]/.test(context[offset - 1] ?? '') && name[0] !== ')') continue;
    if (/^!?(?:\.(?:set|add)\(|\[[^\]]+\] ?=(?!=))/.test(rest)) hasWrite = true;
    else if (/^[!?]?(?:\.(?:get|has)\(|\[)/.test(rest)) hasRead = true;
  }
  return hasWrite && hasRead;
}

/** Whether the removal that `match` found may be an eviction. */
function isNearEviction(code: string, { 0: text, index }: RegExpExecArray): boolean {
  const end =
    text[0] === '.' ? index : text[0] === ']' ? code.lastIndexOf('[', index) : index + text.length - 1;
  // A field may end in a bracket or, if it is lowered, in a parenthesis, and a subclass of Map calls `super`.
  const name = /(?:[\w$#]+\]?|\))(?=[!?]?$)/.exec(code.slice(Math.max(0, end - 40), end))?.[0];
  const isSelf = name === 'this' || name === 'super';
  const context = code.length < SHORT_FILE_LENGTH ? code : getContext(code, index, METHOD_DISTANCE / 2);
  const nearby =
    text.includes('delete') && code.length < SHORT_FILE_LENGTH
      ? code
      : getContext(code, index, STATEMENT_DISTANCE);
  if (
    !name ||
    !(VICTIM.test(nearby) || (nearby === code && /cache/i.test(name))) ||
    !SIZE_COMPARISON.test(context)
  )
    return false;
  // A helper may know the store under another name, so the removal of a first key needs no further evidence.
  if (FIRST_KEY.test(code.slice(index + text.length, index + text.length + 60))) return true;
  return isSelf ? context.includes('super.set(') : isIndexed(code, index, name);
}

/** The pass needs the offsets twice: to decide whether to parse, and then to analyze. */
const resultsByFile = new WeakMap<SourceFile, { code: string; offsets: number[] }>();

/** Returns the sorted offsets at which a cache may evict an entry. */
export function findRemovalOffsets(code: string, file: SourceFile): number[] {
  const known = resultsByFile.get(file);
  if (known?.code === code) return known.offsets;
  const offsets = scanForRemovals(code, file);
  resultsByFile.set(file, { code, offsets });
  return offsets;
}

function scanForRemovals(code: string, { dependency }: SourceFile): number[] {
  // The classes inside a library are its users' caches, which the adapters watch.
  if (dependency !== undefined && isLibraryPackage(dependency)) return [];
  const removals = code
    .matchAll(REMOVAL)
    .filter((match) => dependency === undefined || isNearEviction(code, match));
  const swaps = code.matchAll(CREATION).filter(({ index }) => isGenerationSwap(code, index));
  return [...removals, ...swaps].map(({ index }) => index).sort((a, b) => a - b);
}
