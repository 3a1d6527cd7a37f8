import type { Node } from 'oxc-parser';
import { CallEditor } from '../libraries/call-editor.js';
import { CACHE_NAME, MEMOIZER_NAME } from '../libraries/catalog.js';
import { getInnerExpression, getLastName } from '../libraries/origin-resolver.js';
import { SiteFormatter } from '../libraries/site-formatter.js';
import { analyzeScopes, type Scopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import {
  type CallNode,
  findCalls,
  findEnclosingFunction,
  getOutermostWrapper,
  hasOptionalLink,
  isFunction,
} from '../syntax.js';
import type { BundledCacheType } from './find-cache-types.js';
import { type BundledMemoizer, MAX_LIBRARY_FUNCTION_LENGTH } from './find-memoizers.js';
import type { OriginalSources } from './original-sources.js';
import { resolveValue } from './resolve-value.js';

/** A selector's last function is the one that is memoized. */
type CalleeKind = 'memoizer' | 'selector' | 'cache';

const MAX_FACTORY_DEPTH = 4;

function classifyName(name: string | undefined, call: CallNode): CalleeKind | undefined {
  if (name === undefined) return undefined;
  if (call.type === 'NewExpression') return CACHE_NAME.test(name) ? 'cache' : undefined;
  if (/^(?:lru|createLRU)$/.test(name)) return 'cache';
  if (!MEMOIZER_NAME.test(name)) return undefined;
  return name.includes('Selector') ? 'selector' : 'memoizer';
}

function classifyOriginalName(call: CallNode, sources: OriginalSources): CalleeKind | undefined {
  const callee = getInnerExpression(call.callee);
  const name = callee.type === 'MemberExpression' ? callee.property : callee;
  return [name, callee, call.callee]
    .map(({ start }) => classifyName(sources.findListedName(start), call))
    .find(Boolean);
}

/**
 * Matches `total = (0, a.b)(rows => …)` at the top level of a module, where `a` is that module's import. Such a call
 * runs once, and its mark has no effect unless a memoizer is given the function.
 */
function classifyImportedCall(call: CallNode, scopes: Scopes): CalleeKind | undefined {
  const holder = getOutermostWrapper(call).parent?.type;
  if (call.type === 'NewExpression' || (holder !== 'VariableDeclarator' && holder !== 'AssignmentExpression'))
    return undefined;
  let root = getInnerExpression(call.callee);
  while (root.type === 'MemberExpression' || root.type === 'CallExpression')
    root = getInnerExpression(root.type === 'MemberExpression' ? root.object : root.callee);
  const binding = scopes.getBinding(root);
  const isImport = binding?.kind === 'import' || resolveValue(root, scopes).type === 'CallExpression';
  if (!binding || !isImport || findEnclosingFunction(binding.identifier) !== findEnclosingFunction(call))
    return undefined;
  const [first, ...rest] = call.arguments.map((arg) => isFunction(resolveValue(arg, scopes)));
  return first ? 'memoizer' : rest.includes(true) ? 'selector' : undefined;
}

/**
 * Gives a name and a location to each call that creates a library's cache. Its callee is defined in this script, or
 * has a library's name in the source map.
 */
export function markCallSites(
  module: SourceModule,
  memoizers: BundledMemoizer[],
  cacheTypes: BundledCacheType[],
  sources: OriginalSources | undefined,
): void {
  const scopes = analyzeScopes(module.program);
  const kinds = new Map<Node, CalleeKind>(cacheTypes.map(({ definition }) => [definition, 'cache']));
  /** The kind of function that each of these returns. */
  const productKinds = new Map<Node, CalleeKind>();
  for (const { fn, library } of memoizers) {
    const kind = /select/i.test(library.id) ? 'selector' : 'memoizer';
    (library.getProductHooks ? productKinds : kinds).set(fn, kind);
    const outer = findEnclosingFunction(fn);
    if (outer && outer.end - outer.start <= MAX_LIBRARY_FUNCTION_LENGTH) productKinds.set(outer, kind);
  }

  function classifyValue(expression: Node, depth: number): CalleeKind | undefined {
    const value = resolveValue(expression, scopes);
    if (kinds.has(value) || depth > MAX_FACTORY_DEPTH) return kinds.get(value);
    if ('superClass' in value && value.superClass) return classifyValue(value.superClass, depth + 1);
    if (value.type !== 'CallExpression') return undefined;
    const callee = resolveValue(value.callee, scopes);
    return callee.type === 'MemberExpression' && getLastName(callee) === 'withTypes'
      ? classifyValue(callee.object, depth + 1)
      : productKinds.get(callee);
  }

  function classifyCall(call: CallNode): CalleeKind | undefined {
    const kind = memoizers.length + cacheTypes.length > 0 ? classifyValue(call.callee, 0) : undefined;
    // The classes pass may wrap `new Cache`, which must then not be followed by an argument list.
    if (kind === 'cache') return call.callee.end < call.end ? kind : undefined;
    if (call.arguments.length === 0) return undefined;
    const namedKind = classifyName(getLastName(call.callee), call);
    // The libraries pass marks a memoizer's call by its name, but a cache's only if it is imported.
    if (namedKind) return namedKind === 'cache' ? namedKind : undefined;
    return kind ?? (sources && classifyOriginalName(call, sources)) ?? classifyImportedCall(call, scopes);
  }

  const sites = new SiteFormatter(module, scopes);
  const editor = new CallEditor(module);
  for (const node of findCalls(module.program)) {
    const kind = classifyCall(node);
    // A wrap would end an optional chain.
    if (!kind || hasOptionalLink(node) || node.callee.type === 'Super') continue;
    if (kind === 'cache') editor.attachSite(node, 'enterOwnSite', sites.formatCache(node));
    else editor.attachSite(node, 'enterSite', sites.formatCall(node, kind === 'selector'));
  }
}
