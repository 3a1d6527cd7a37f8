import type { Node } from 'oxc-parser';
import { analyzeScopes } from '../scopes.js';
import type { Pass, SourceModule } from '../source-module.js';
import { contains } from '../syntax.js';
import { type Directive, isIgnored, parseDirectives } from '../tables/directives.js';
import { CalleeResolver } from './analysis/callees.js';
import { findTrimmedStores } from './analysis/candidates.js';
import { type FoundCache, findCache } from './analysis/find-cache.js';
import { StateResolver } from './analysis/state.js';
import { mayConstructCache, nameInstances } from './instance-names.js';
import { instrumentCache } from './instrument-cache.js';
import { findRemovalOffsets } from './prefilter.js';

/** Returns the hand-written caches of `module`. */
function findCaches(module: SourceModule): FoundCache[] {
  const offsets = findRemovalOffsets(module.code, module.file);
  if (offsets.length === 0) return [];
  const state = new StateResolver(analyzeScopes(module.program), module.code);
  const resolver = new CalleeResolver(state);
  const caches: FoundCache[] = [];
  for (const store of findTrimmedStores(module.program, offsets, state)) {
    const cache = caches.some(({ indexes }) => indexes.includes(store))
      ? undefined
      : findCache(store, resolver);
    // An object has one monitor, and a method belongs to one cache.
    const isSameCache = (other: FoundCache): boolean =>
      other.lookup.fn === cache?.lookup.fn || (store.owner !== undefined && other.node === cache?.node);
    if (cache && !caches.some(isSameCache)) caches.push(cache);
  }
  return caches;
}

function isUnlimited(directives: Directive[], { lookup }: FoundCache): boolean {
  return directives.some(
    ({ keyword, subject }) => keyword === 'watch-all' && subject && contains(subject, lookup.fn),
  );
}

function run(module: SourceModule): void {
  const found = findCaches(module);
  const directives = found.length > 0 ? parseDirectives(module, analyzeScopes(module.program).functions) : [];
  const prefix = found.length > 0 ? module.createUniqueName('__class') : '';
  const declarations: [string, string][] = [];
  const constructors = new Set<Node | undefined>();
  for (const cache of found.filter(({ lookup }) => !isIgnored(directives, lookup.fn))) {
    const site = `${prefix}${declarations.length}`;
    const spec = instrumentCache(module, cache, site);
    if (typeof spec === 'string') {
      module.skip(cache.lookup.fn.start, `The cache ${cache.name} is not watched: ${spec}.`);
      continue;
    }
    if (isUnlimited(directives, cache)) spec.unlimited = true;
    declarations.push([site, module.formatSiteCall('createClassSite', spec)]);
    const [{ owner }] = cache.indexes;
    constructors.add(cache.node);
    for (const { node } of owner ? cache.lookup.tree.state.hierarchy.getDescendants(owner) : [])
      constructors.add(node);
  }
  if (declarations.length > 0) module.declareVariables(declarations);
  const owners = constructors.size > 0 ? found[0].lookup.tree.state.owners : undefined;
  if (owners || mayConstructCache(module.code, module.file))
    nameInstances(
      module,
      (callee) =>
        !!owners && callee.type === 'Identifier' && constructors.has(owners.findDeclaration(callee)),
    );
}

/** Finds the caches that are written as a class, a constructor function or a factory, and instruments their methods. */
export const classesPass: Pass = {
  shouldParse: (code, file) => findRemovalOffsets(code, file).length > 0 || mayConstructCache(code, file),
  run,
};
