import type { Node } from 'oxc-parser';
import type { ClassSpec } from '../../capture/index.js';
import { claimedFunctions } from '../claimed-functions.js';
import type { SourceModule } from '../source-module.js';
import { contains, type FunctionNode } from '../syntax.js';
import { getFunctionNodes } from './analysis/expressions.js';
import type { FoundCache } from './analysis/find-cache.js';
import type { Owner } from './analysis/owners.js';
import type { StateResolver } from './analysis/state.js';
import { declareInstance, findDeclarationPoint } from './closure-instance.js';
import { describeCache, findRoots } from './describe-cache.js';
import { rewriteOperation } from './operation-rewriter.js';
import { findOperations } from './operations.js';
import { formatRootReader, isReadableAt } from './root-reader.js';

const STANDARD_NAME = /^(get|set|put|delete|clear)$/;

/**
 * Inserts the hooks of `cache`, and returns its descriptor. If that is not possible, makes no edit and returns the reason.
 *
 * @param site The variable that holds the `ClassSite`, and the prefix of the inserted variables.
 */
export function instrumentCache(module: SourceModule, cache: FoundCache, site: string): ClassSpec | string {
  const operations = findOperations(cache);
  if (typeof operations === 'string') return operations;
  const { state } = cache.lookup.tree;
  const [{ owner, binding }] = cache.indexes;
  const roots = findRoots(cache);
  const formatReader = (location: Node): string | undefined => {
    const isReadable = (variable: (typeof roots)[number]): boolean =>
      isReadableAt(variable, location, state.scopes) && (!variable.owner || !!owner);
    return cache.indexes.every(isReadable)
      ? formatRootReader(roots, cache.limit, isReadable, site)
      : undefined;
  };

  let instance: string | undefined;
  if (binding) {
    const point = findDeclarationPoint(binding);
    const reader = point && formatReader(point.parent as Node);
    if (!point || !reader) return `its variable ${binding.name} is not declared in a block`;
    instance = declareInstance(module, cache, operations, point, site, reader);
  }
  // The shortcut does not set the site's `active`, so every helper must be able to take it too.
  const hasShortcut = instance !== undefined && operations.every(({ fn }) => contains(cache.node, fn));
  const shortcut = hasShortcut ? `${instance}.counter||` : '';
  const helperMonitor = `typeof ${hasShortcut ? instance : site}=="object"&&(${shortcut}${site}.active)`;
  const formatMonitor = (fn: FunctionNode): string => {
    if (instance)
      return `typeof ${instance}=="object"&&(${shortcut}${site}.find(${instance})||${site}.attach(${instance}))`;
    const self = formatSelf(fn, owner as Owner, state);
    const reader = formatReader(fn.body as Node);
    return `typeof ${site}=="object"&&(${site}.find(${self})${reader ? `||${site}.attach(${self},${reader})` : ''})`;
  };

  const spec = describeCache(cache, roots, module);
  // The panel's edits call the first method of a role, so one with a standard name goes first.
  for (const operation of operations.toSorted(
    (a, b) => Number(STANDARD_NAME.test(b.name)) - Number(STANDARD_NAME.test(a.name)),
  )) {
    const { fn, role, name, statement } = operation;
    const monitor = role === 'helper' ? helperMonitor : formatMonitor(fn);
    rewriteOperation(module, operation, spec.methods.length, monitor, site);
    const definition = statement ?? (fn.parent && 'key' in fn.parent ? fn.parent : fn);
    if (role !== 'helper') spec.methods.push({ role, name, location: module.getLocation(definition.start) });
    claimedFunctions.add(fn);
  }
  return spec;
}

/** Returns `this`, or the outer variable that `fn` uses in its place. Such a function may be called with any `this`. */
function formatSelf(fn: FunctionNode, owner: Owner, { owners, hierarchy, scopes }: StateResolver): string {
  for (const node of getFunctionNodes(fn)) {
    const binding = scopes.getBinding(node);
    const self = binding && !contains(fn, binding.scope.node) && owners.resolveSelf(node);
    if (self && (self === owner || hierarchy.getAncestors(self).includes(owner))) return binding.name;
  }
  return 'this';
}
