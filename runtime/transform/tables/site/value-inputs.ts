// Finds the parts of a function's arguments from which it computes the value that it stores, such as `request.user`.
// The runtime compares them between the call that stored an entry and a call that hits it.

import type { Node } from 'oxc-parser';
import type { ValueInput } from '../../../capture/index.js';
import type { Binding } from '../../scopes.js';
import {
  getOutermostWrapper,
  getStringKey,
  type Identifier,
  isFunction,
  unwrap,
  walk,
} from '../../syntax.js';
import type { FoundTable } from '../detection/find-table.js';
import type { FunctionBody } from '../function-body.js';

const MAX_INPUTS = 12;
/** Where servers keep a request's user. A computation that receives the whole request may read them. */
const USER_FIELDS = [['user'], ['user', 'id'], ['session', 'user'], ['session', 'userId']];
const REQUEST_NAME = /^(req|request|ctx|context)$/;

/** A parameter, followed by property names. */
type AccessPath = [Binding, ...string[]];

/** Returns the properties by which a destructuring pattern reaches `identifier`, if it has only plain ones. */
function getPatternPath(identifier: Node): string[] | undefined {
  const names: string[] = [];
  for (let node = identifier; node.parent && node.parent.type !== 'VariableDeclarator'; node = node.parent) {
    const { parent } = node;
    if (parent.type === 'ObjectPattern' || parent.type === 'AssignmentPattern') continue;
    const name = parent.type === 'Property' ? getStringKey(parent.key, parent.computed) : undefined;
    if (name === undefined) return undefined;
    names.unshift(name);
  }
  return names;
}

/** Resolves `expression` to a part of a parameter, also through the constants that alias one. */
function resolveAccessPath(expression: Node, body: FunctionBody, depth = 0): AccessPath | undefined {
  const node = unwrap(expression);
  if (depth > MAX_INPUTS) return undefined;
  if (node.type === 'MemberExpression') {
    const name = getStringKey(node.property, node.computed);
    const outer = getOutermostWrapper(node);
    const isMethod = outer.parent?.type === 'CallExpression' && outer.parent.callee === outer;
    const base = name === undefined || isMethod ? undefined : resolveAccessPath(node.object, body, depth + 1);
    // A string has no property that the runtime can read.
    return base && name !== 'length' ? [...base, name as string] : base;
  }
  const binding = node.type === 'Identifier' ? body.getLocalBinding(node) : undefined;
  if (binding === undefined || binding.writes.length > 0) return undefined;
  const { declaration } = binding;
  if (binding.kind === 'parameter') return declaration === body.owner ? [binding] : undefined;
  if (declaration.type !== 'VariableDeclarator' || !declaration.init) return undefined;
  const base = resolveAccessPath(declaration.init, body, depth + 1);
  const names = base && getPatternPath(binding.identifier);
  return names && [...(base as AccessPath), ...names];
}

/** The parameter of a callback, as in `load(id).then((value) => …)`, comes from the rest of that call. */
function getValueSources(binding: Binding, body: FunctionBody): Node[] {
  const callback = getOutermostWrapper(binding.declaration);
  const call =
    binding.kind === 'parameter' && binding.declaration !== body.owner ? callback.parent : undefined;
  if (call?.type !== 'CallExpression') return body.getAssignedValues(binding);
  return [call.callee, ...call.arguments.filter((argument) => !isFunction(unwrap(argument)))];
}

/** Returns the longest access paths that `roots` read, directly or through local variables. */
function collectAccessPaths(roots: Node[], body: FunctionBody, skip: (node: Node) => boolean): AccessPath[] {
  const paths: AccessPath[] = [];
  const pending = new Set(roots);
  for (const root of pending) {
    walk(root, (node) => {
      if (skip(node)) return false;
      const path = resolveAccessPath(node, body);
      if (path) paths.push(path);
      const binding = !path && node.type === 'Identifier' ? body.getLocalBinding(node) : undefined;
      for (const source of binding ? getValueSources(binding, body) : []) pending.add(source);
      return !path;
    });
  }
  return paths;
}

const isPrefix = (prefix: AccessPath, path: AccessPath): boolean =>
  prefix.every((step, index) => step === path[index]);

/**
 * @param parameters The parameters that the runtime receives, in order.
 * @param guards The indexes of those that a key may omit.
 */
export function findValueInputs(
  { cells, cell, stores }: FoundTable,
  parameters: Identifier[],
  guards: number[] = [],
): ValueInput[] | undefined {
  const { body } = cells;
  if (cell.steps.length > 1) return undefined;
  const keyPaths = collectAccessPaths([cell.steps[0].key], body, () => false);
  const values = stores.flatMap(({ value }) => value ?? []);
  // A variable that receives the computed value often holds the looked-up one first.
  const valuePaths = collectAccessPaths(
    values,
    body,
    (node) => node.type === 'CallExpression' && cells.isSameCell(cells.getReadCell(node), cell),
  );
  const inputs = new Map<string, ValueInput>();
  for (const valuePath of valuePaths) {
    // Two keys can collide only in the parts that they are built from.
    const includedPath = keyPaths.find((keyPath) => isPrefix(keyPath, valuePath));
    const path = includedPath ?? valuePath;
    const [binding, ...fields] = path;
    const index = parameters.indexOf(binding.identifier);
    const isInKey = includedPath !== undefined;
    // The key may normalize a parameter that it includes, and still omit another of its properties.
    if (index < 0 || (guards.includes(index) && (isInKey || fields.length === 0))) continue;
    // A key such as `user.id` identifies the rest of its object.
    const isIdentified = keyPaths.some(
      (keyPath) =>
        /^_?(id|uuid)$|[a-z]Id$/.test(`${keyPath.length > 1 && keyPath.at(-1)}`) &&
        isPrefix(keyPath.slice(0, -1) as AccessPath, path),
    );
    if (isIdentified && !isInKey) continue;
    const isBesideKey = keyPaths.some(([other]) => other === binding);
    inputs.set(JSON.stringify([index, fields]), {
      index,
      fields,
      ...(isInKey ? { isInKey } : isBesideKey && { isBesideKey }),
    });
  }
  for (const [binding, ...fields] of valuePaths) {
    const index = parameters.indexOf(binding.identifier);
    const isKeyedRequest = REQUEST_NAME.test(binding.name) && keyPaths.some(([other]) => other === binding);
    for (const userFields of index >= 0 && fields.length === 0 && isKeyedRequest ? USER_FIELDS : [])
      inputs.set(JSON.stringify([index, userFields]), { index, fields: userFields, isBesideKey: true });
  }
  const list = [...inputs.values()].slice(0, MAX_INPUTS);
  return list.length > 1 || list.some(({ isInKey }) => !isInKey) ? list : undefined;
}
