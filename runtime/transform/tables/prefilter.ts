// Textual checks for a possible table. They avoid parsing, which is most of the plugin's cost in a cold start.

import { LIBRARY_SPECIFIERS } from '../../adapters/memoizers/catalog/index.js';
import type { SourceFile } from '../source-module.js';
import { DIRECTIVE_PATTERN } from './directives.js';

/** Excludes `const [open, setOpen] =` and `rows: Row[] =`, which write no cell and occur in most components. */
const STORE =
  /[\])](?<!\[\]|\b(?:const|let|var)\s*\[[^[\]]*\])!?\s*(\?\?|\|\||[+*|])?=(?![=>])|\.(?:set|put|getOrInsert(?:Computed)?)\(/g;
/** A function that returns a cell may leave the write to another function. */
const RETURNED_CELL = /\breturn\s+[\w$.#]+!?(?:\[|\.(?:get|at)\()/g;
/** A test of a Set of failed states, such as `failed.has(key)) return false`. */
const SET_TEST =
  /\.has\((?=[^\n]{1,80}\)\s*(?:\{.{0,120}?)?(?:continue|return\s+(?:true|false|null|0|-1|undefined|-?Infinity))\b)/gs;
/** `node.height` in `return node.height;` or `return (node.height ??= …)`. */
const RETURNED_FIELD = /(?:\breturn\b|=>)[\s(]*([\w$]+\.[\w$]+)(?:\s*(\?\?|\|\|)=|(?=!?[ \t]*[;}\r\n]))/g;
/** The furthest that the test and the write of a field are from its return. */
const MAX_FIELD_DISTANCE = 1500;
/** Excludes a store of `true`, which usually deduplicates warnings. */
const NAMED_STORE =
  /((?:[cC]ache|[mM]emo)\w*)(?:\[[^\]\n]{1,60}\]\s*(?:\?\?|\|\|)?=(?!=|\s*true;)|\.(?:set|put|getOrInsert(?:Computed)?)\()/g;
/** `??=` counts as a read. */
const NAMED_READ =
  /((?:cache|memo)\w*)(?:\[(?![^\]\n]{1,60}\]\s*=[^=])|\??\.(?:get|has|getOrInsert(?:Computed)?)\()/gi;
/** A longer dependency file is a bundle, in which only the functions that read a named table are analyzed. */
const MIN_BUNDLE_LENGTH = 200_000;
/** In a bundle, a write that is further than this from a read of the same name is in unrelated code. */
const MAX_STORE_DISTANCE = 5000;

export const isBundle = (code: string, { dependency }: SourceFile): boolean =>
  dependency !== undefined && code.length > MIN_BUNDLE_LENGTH;

/** Returns the sorted offsets of the reads of tables that have `cache` or `memo` in their name, and are also written. */
export function findNamedReadOffsets(code: string): number[] {
  const storesByName = Map.groupBy(code.matchAll(NAMED_STORE), ([, name]) => name);
  if (storesByName.size === 0) return [];
  const maxDistance = code.length > MIN_BUNDLE_LENGTH ? MAX_STORE_DISTANCE : Infinity;
  return [...code.matchAll(NAMED_READ)]
    .filter((read) =>
      storesByName.get(read[1])?.some(({ index }) => Math.abs(index - read.index) <= maxDistance),
    )
    .map(({ index }) => index);
}

/** Whether the code may have a table that it fills only with `add` or `push`. */
function mayFillCollection(code: string): boolean {
  if (code.includes('.add(') && code.search(SET_TEST) >= 0) return true;
  return /\.(add|push)\(/.test(code) && /\.(length|size)\b/.test(code) && code.search(RETURNED_CELL) >= 0;
}

/** Returns the returns of a field that is also tested and assigned nearby. */
function findFieldMatches(code: string): RegExpExecArray[] {
  return [...code.matchAll(RETURNED_FIELD)].filter(({ 1: field, 2: operator, index }) => {
    const nearby = code.slice(Math.max(0, index - MAX_FIELD_DISTANCE), index + MAX_FIELD_DISTANCE);
    const isTested = ['(', '(!', '&& ', 'typeof '].some((prefix) => nearby.includes(prefix + field));
    const isAssigned = (suffix: string): boolean => nearby.includes(field + suffix);
    return operator || [' ??=', ' ||='].some(isAssigned) || (isTested && ['=', ' = '].some(isAssigned));
  });
}

/** Whether a function that does not call itself is worth a search for the rarer shapes of table. */
export function mayServeCell(functionText: string): boolean {
  return [RETURNED_CELL, SET_TEST, /cache|memo/i].some((pattern) => functionText.search(pattern) >= 0);
}

/** A dependency is parsed only if it reads and writes a table with `cache` or `memo` in its name. */
export function mayHaveTable(code: string, { dependency }: SourceFile): boolean {
  if (dependency === undefined) {
    return (
      code.search(STORE) >= 0 ||
      DIRECTIVE_PATTERN.test(code) ||
      mayFillCollection(code) ||
      findFieldMatches(code).length > 0
    );
  }
  // Tables inside a library are its users' caches, which the adapters watch.
  return !isLibraryPackage(dependency) && findNamedReadOffsets(code).length > 0;
}

/** Whether an adapter covers the package. */
export function isLibraryPackage(name: string): boolean {
  return LIBRARY_SPECIFIERS.some((specifier) => `${specifier}/`.startsWith(`${name}/`));
}

/** Returns the sorted offsets of writes and of likely lookups. A function with a table contains at least one. */
export function findCandidateOffsets(code: string, { dependency }: SourceFile): number[] {
  const matches = [...code.matchAll(STORE), ...code.matchAll(NAMED_READ)];
  const rare =
    dependency === undefined
      ? [...code.matchAll(RETURNED_CELL), ...code.matchAll(SET_TEST), ...findFieldMatches(code)]
      : [];
  return [...matches, ...rare].map(({ index }) => index).sort((a, b) => a - b);
}
