// Passes the name of the variable or field that holds a cache to the runtime. A file that imports a class cannot know
// whether it is a cache, so likely constructions are named, and the runtime ignores the names of other objects.

import type { Node } from 'oxc-parser';
import { LIBRARY_SPECIFIERS } from '../../adapters/memoizers/catalog/index.js';
import { CallEditor } from '../libraries/call-editor.js';
import { LOCAL_SPECIFIER } from '../libraries/catalog.js';
import { getLastName, OriginResolver } from '../libraries/origin-resolver.js';
import { SiteFormatter } from '../libraries/site-formatter.js';
import { analyzeScopes } from '../scopes.js';
import type { SourceFile, SourceModule } from '../source-module.js';
import { type CallNode, findCalls, findEnclosingFunction, hasOptionalLink } from '../syntax.js';
import { isLibraryPackage } from '../tables/prefilter.js';
import { getParent } from './analysis/expressions.js';

const CLASS_NAME = /[cC]ache|LRU|Lru|LFU|Lfu/;
const FACTORY_NAME = /^(?:(?:create|make|new|build)\w*(?:Cache|LRU|Lru|LFU|Lfu)|l[rf]u(?:Cache)?)$/;
const NAMED_CONSTRUCTION =
  /\bnew [\w$.]*?(?:[cC]ache|LRU|Lru|LFU|Lfu)|\b(?:(?:create|make|new|build)\w*(?:Cache|LRU|Lru|LFU|Lfu)|l[rf]u(?:Cache)?)\)?[(<]/;
const HELD_CONSTRUCTION = /=\s*new ([A-Z][\w$]*)/g;
const LOCAL_IMPORT =
  /(?:import|const|let|var)\s([^;=()'"]{1,400}?)(?:from|=\s*require\()\s*['"](?:\.|\/|@\/|~|#)/g;

/** A textual check for a construction that `nameInstances` would name. */
export function mayConstructCache(code: string, { dependency }: SourceFile): boolean {
  if (dependency !== undefined) return !isLibraryPackage(dependency) && NAMED_CONSTRUCTION.test(code);
  if (NAMED_CONSTRUCTION.test(code)) return true;
  const classNames = Array.from(code.matchAll(HELD_CONSTRUCTION), ([, name]) => name);
  if (classNames.length === 0) return false;
  const importedNames = Array.from(code.matchAll(LOCAL_IMPORT), ([, names]) => names.split(/[^\w$]+/)).flat();
  return classNames.some((name) => importedNames.includes(name));
}

/** @param isLocalCache Whether a callee is the class or factory of a cache in this file, or a function that returns one. */
export function nameInstances(module: SourceModule, isLocalCache: (callee: Node) => boolean): void {
  const scopes = analyzeScopes(module.program);
  const origins = new OriginResolver(scopes);
  const sites = new SiteFormatter(module, scopes);
  const editor = new CallEditor(module);
  const isLikelyCache = (call: CallNode): boolean => {
    const name = getLastName(call.callee) ?? '';
    const isNew = call.type === 'NewExpression';
    const isNamed = (isNew ? CLASS_NAME : FACTORY_NAME).test(name);
    if (!isNew && !isNamed) return false;
    const specifier = origins.resolve(call.callee)?.specifier;
    if (specifier === undefined) return isNamed && !isNew;
    if (specifier.startsWith('lru-lens') || LIBRARY_SPECIFIERS.includes(specifier)) return false;
    return (
      isNamed ||
      (module.file.dependency === undefined && LOCAL_SPECIFIER.test(specifier) && isLongLived(call))
    );
  };
  for (const node of findCalls(module.program)) {
    if ((!isLocalCache(node.callee) && !isLikelyCache(node)) || hasOptionalLink(node)) continue;
    // The inserted call would become the constructor in `new (createCache())()`, or a part of a decorator.
    const parent = getParent(node);
    if (
      parent?.type !== 'Decorator' &&
      parent?.type !== 'ExpressionStatement' &&
      !(parent?.type === 'MemberExpression' || (parent?.type === 'NewExpression' && parent.callee === node))
    )
      editor.wrap(node, 'nameInstance', sites.formatCache(node));
  }
}

/** Whether a top-level variable or a field holds the result of `call`. */
function isLongLived(call: Node): boolean {
  const parent = getParent(call);
  if (parent?.type === 'VariableDeclarator') return !findEnclosingFunction(call);
  if (parent?.type !== 'AssignmentExpression') return parent?.type === 'PropertyDefinition';
  return parent.left.type === 'MemberExpression' && parent.left.object.type === 'ThisExpression';
}
