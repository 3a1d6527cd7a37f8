import type { Node } from 'oxc-parser';
import { getPackageName, LIBRARY_SPECIFIERS } from '../../adapters/memoizers/catalog/index.js';
import { replaceInList } from '../node-list.js';
import { TOOL_PACKAGES } from '../packages.js';
import { analyzeScopes } from '../scopes.js';
import type { Pass, SourceModule } from '../source-module.js';
import { contains, type FunctionNode } from '../syntax.js';
import { findCacheTypes } from './find-cache-types.js';
import { findMemoizers } from './find-memoizers.js';
import { markCallSites } from './mark-call-sites.js';
import type { OriginalFile, OriginalSources } from './original-sources.js';
import { watchCacheDefinition, watchMemoizerDefinition } from './watch-definitions.js';

const LIBRARY_PACKAGES = new Set(LIBRARY_SPECIFIERS.map(getPackageName));

const isTool = ({ dependency = '' }: OriginalFile): boolean => TOOL_PACKAGES.includes(dependency);
const isToolOrLibrary = (file: OriginalFile): boolean =>
  isTool(file) || LIBRARY_PACKAGES.has(file.dependency ?? '');

function emptyFunction(fn: FunctionNode, body: Node): void {
  const empty = { ...body, type: 'BlockStatement', body: [] } as Extract<Node, { type: 'BlockStatement' }>;
  fn.body = empty;
  replaceInList(body, empty);
}

/** Empties the functions that satisfy `isHidden` in the syntax tree, so that later passes find nothing in them. */
function hideFunctions(module: SourceModule, isHidden: (fn: FunctionNode) => boolean): void {
  const { functions } = analyzeScopes(module.program);
  let hidden: FunctionNode | undefined;
  for (const fn of functions.splice(0) as FunctionNode[]) {
    if (hidden && contains(hidden, fn)) continue;
    if (fn.body && isHidden(fn)) {
      hidden = fn;
      emptyFunction(fn, fn.body);
    } else functions.push(fn);
  }
}

function run(module: SourceModule, sources: OriginalSources | undefined): void {
  if (sources?.files.some(isTool)) hideFunctions(module, (fn) => sources.isEntirelyFrom(fn, isTool));
  const functions = analyzeScopes(module.program).functions as FunctionNode[];
  const memoizers = findMemoizers(functions, module.code, sources);
  const cacheTypes = findCacheTypes(functions, module.code);
  for (const memoizer of memoizers) watchMemoizerDefinition(memoizer, module);
  for (const cacheType of cacheTypes) watchCacheDefinition(cacheType, module);
  // The tables inside a library are its users' caches, which the adapters watch.
  const definitions = [...memoizers.map(({ fn }) => fn), ...cacheTypes.map(({ definition }) => definition)];
  hideFunctions(
    module,
    (fn) =>
      definitions.some((definition) => contains(definition, fn)) ||
      sources?.isEntirelyFrom(fn, isToolOrLibrary) === true,
  );
  markCallSites(module, memoizers, cacheTypes, sources);
}

/** Returns the pass that finds the known libraries inside a bundle. It must run before the other passes. */
export function createBundledLibrariesPass(sources: OriginalSources | undefined): Pass {
  return {
    shouldParse: (_, { dependency }) => dependency === undefined || LIBRARY_PACKAGES.has(dependency),
    run: (module) => run(module, sources),
  };
}
