// A cache whose state is in closure variables has no `this`. A variable beside its index identifies it instead:
//
//   function createCache(max) { var i = s.createInstance(reader); const map = new Map();
//     return (v => (s.setOwner(i, v), v))({ get(key) {…}, set(key, value) {…} });

import type { Node } from 'oxc-parser';
import type { Binding, Scopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { contains, getOutermostWrapper, isFunction } from '../syntax.js';
import { getHolderBinding, getParent } from './analysis/expressions.js';
import type { FoundCache } from './analysis/find-cache.js';
import type { Operation } from './operations.js';

/** Returns the statement before which the instance's variable is declared, or a factory's expression body. */
export function findDeclarationPoint({ kind, scope, declaration }: Binding): Node | undefined {
  if (kind === 'parameter') {
    const body = isFunction(scope.node) ? scope.node.body : undefined;
    return body?.type === 'BlockStatement'
      ? body.body.find((statement) => !('directive' in statement && statement.directive))
      : (body ?? undefined);
  }
  const block = isFunction(scope.node) ? scope.node.body : scope.node;
  if (block?.type !== 'BlockStatement' && block?.type !== 'Program') return undefined;
  return block.body.find((statement) => contains(statement, declaration));
}

/** Returns an object literal of functions that call the operations, if each is declared under a name that `point` sees. */
function formatMethodTable(
  operations: Operation[],
  point: Node,
  scopes: Scopes,
  prefix: string,
): string | undefined {
  const properties: string[] = [];
  for (const { fn, name } of operations.filter(({ role }) => role !== 'other' && role !== 'helper')) {
    const binding = getHolderBinding(fn, scopes);
    if (!binding || scopes.resolveName(binding.name, point) !== binding) return undefined;
    properties.push(`${JSON.stringify(name)}:(...${prefix}a)=>${binding.name}(...${prefix}a)`);
  }
  return `{${properties}}`;
}

/** Returns the expression for the object through which the application calls the lookup method. */
function findOwnerExpression(
  { lookup: { fn } }: FoundCache,
  { code }: SourceModule,
  scopes: Scopes,
): Node | undefined {
  for (const use of [fn, ...(getHolderBinding(fn, scopes)?.references ?? [])]) {
    const { parent } = getOutermostWrapper(use);
    const literal =
      parent?.type === 'Property' && parent.parent?.type === 'ObjectExpression' ? parent.parent : undefined;
    const assignment = literal ? getParent(literal) : parent;
    const target = assignment?.type === 'AssignmentExpression' ? assignment.left : undefined;
    // Node finds the names of CommonJS exports by their syntax, and a prototype is no instance.
    if (target && /\b(exports|prototype)\b/.test(code.slice(target.start, target.end))) continue;
    if (literal) return literal;
    if (target?.type === 'MemberExpression' && target.object.type !== 'Super') return target.object;
  }
  return undefined;
}

/**
 * Declares the instance's variable at `point`, and reports the object that exposes the methods.
 *
 * @param site The variable that holds the `ClassSite`.
 * @returns The name of the instance's variable.
 */
export function declareInstance(
  module: SourceModule,
  cache: FoundCache,
  operations: Operation[],
  point: Node,
  site: string,
  reader: string,
): string {
  const { scopes } = cache.lookup.tree.state;
  const instance = `${site}i`;
  const args = [reader, ...[formatMethodTable(operations, point, scopes, site) ?? []].flat()];
  // A `var` has no temporal dead zone, but each iteration of a loop needs a variable of its own.
  // At the top level of a classic script, a `var` would be a property of `window`.
  const isGlobal = cache.node.type === 'Program' && module.file.globalScript;
  const keyword = cache.node.type === 'BlockStatement' ? 'let' : 'var';
  const creation = `${site}.createInstance(${args})`;
  const declaration = isGlobal
    ? `typeof ${site}=="object"&&${module.runtime}.defineGlobals({${instance}:${creation}});`
    : `${keyword} ${instance}=typeof ${site}=="object"&&${creation};`;
  if (point.parent === cache.node && isFunction(cache.node)) module.wrapBody(point, declaration, '');
  else module.wrapOutermost(point, declaration, '');
  const owner = findOwnerExpression(cache, module, scopes);
  if (owner && contains(cache.node, owner) && (keyword === 'var' || owner.start >= point.start)) {
    const value = `${site}v`;
    module.wrapExpression(
      owner,
      `(${value}=>(typeof ${instance}=="object"&&${site}.setOwner(${instance},${value}),${value}))(`,
      ')',
    );
  }
  return instance;
}
