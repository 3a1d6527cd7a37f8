// Finds the values of the render that an expression reads. The marker receives only their variables, because reading
// a property could run a getter.

import type { Node } from 'oxc-parser';
import { analyzeScopes, type Binding } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import {
  contains,
  findEnclosingFunction,
  getOutermostWrapper,
  getStringKey,
  isFunction,
  walk,
} from '../syntax.js';
import { getCalleeName, getOriginalName, isHookName } from './names.js';
import type { RenderFunction } from './render-functions.js';

export interface InputPath {
  root: Binding;
  names: string[];
  /** As an item of a dependency array. */
  text: string;
}

export interface Inputs {
  paths: InputPath[];
  hasCall: boolean;
  /** As in `OriginSpec`. */
  isPure: boolean;
}

const CALL_TYPES = new Set(['CallExpression', 'NewExpression', 'TaggedTemplateExpression']);
/** Their results do not follow from the identities of the variables in them. */
const IMPURE_TYPES = new Set([
  'MemberExpression',
  'SpreadElement',
  'JSXSpreadAttribute',
  'TemplateLiteral',
  'BinaryExpression',
]);
const UNSUPPORTED_TYPES = new Set([
  'AwaitExpression',
  'YieldExpression',
  'AssignmentExpression',
  'UpdateExpression',
]);

/** Returns the properties that are read from `reference`, without a method that is called or a property that is set. */
function readPath(
  reference: Node,
  root: Binding,
  isDeferred: boolean,
  owner: RenderFunction,
  module: SourceModule,
): InputPath {
  const path = { root, names: [] as string[], text: getOriginalName(root.identifier, module) };
  const isProps = owner.kind === 'component' && root.identifier === owner.fn.params[0];
  for (let object = getOutermostWrapper(reference); ;) {
    const member = object.parent;
    if (member?.type !== 'MemberExpression' || member.object !== object || member.computed) return path;
    const name = getStringKey(member.property, false);
    object = getOutermostWrapper(member);
    const use = object.parent as Node & { callee?: Node; left?: Node };
    const isMethod = use.callee === object && !(isProps && path.names.length === 0);
    const isAssigned =
      use.type === 'UpdateExpression' || (use.type === 'AssignmentExpression' && use.left === object);
    // A callback reads the current value of a ref when it runs.
    if (name === undefined || isMethod || isAssigned || (isDeferred && name === 'current')) return path;
    path.names.push(name);
    path.text += `${member.optional ? '?.' : '.'}${name}`;
  }
}

/** Whether `binding` is initialized whenever the code at `offset`, in or directly after `node`, runs. */
function isInitialized(binding: Binding, node: Node, offset: number, module: SourceModule): boolean {
  const { kind, declaration, scope } = binding;
  if (scope.node.type === 'SwitchStatement') return false;
  if (kind === 'parameter') return 'body' in declaration && contains(declaration.body as Node, node);
  if (kind === 'function' || kind === 'catch') return true;
  // A function declaration is hoisted, so it may run before the statements that precede it.
  for (
    let fn = findEnclosingFunction(node);
    fn && !contains(fn, declaration);
    fn = findEnclosingFunction(fn)
  ) {
    const references =
      fn.type === 'FunctionDeclaration' && fn.id
        ? analyzeScopes(module.program).getBinding(fn.id)?.references
        : [];
    const mayRunEarly = (reference: Node): boolean =>
      reference.start < declaration.end ||
      findEnclosingFunction(reference) !== findEnclosingFunction(declaration);
    if (
      references?.some(mayRunEarly) ||
      (fn.type === 'FunctionDeclaration' && /^[A-Z]/.test(fn.id?.name ?? ''))
    )
      return false;
  }
  return declaration.end <= offset;
}

/** Whether a closure that is created at `offset` may see another value of `binding` than it has there. */
function isAssignedLater({ writes, identifier }: Binding, offset: number): boolean {
  const scope = findEnclosingFunction(identifier);
  return writes.some((write) => write.start >= offset || findEnclosingFunction(write) !== scope);
}

function removeCoveredPaths(paths: InputPath[]): InputPath[] {
  const covers = (outer: InputPath, inner: InputPath): boolean =>
    outer.root === inner.root && outer.names.every((name, index) => inner.names[index] === name);
  return paths.filter((path, index) =>
    paths.every((other, otherIndex) => !covers(other, path) || (covers(path, other) && otherIndex >= index)),
  );
}

/**
 * Returns undefined if the inputs of `expression` are unknown, or cannot be read at `offset` without an error.
 *
 * @param self The variable that holds it. A function that calls itself is not its own input.
 */
export function findInputs(
  expression: Node,
  offset: number,
  self: Binding | undefined,
  owner: RenderFunction,
  module: SourceModule,
): Inputs | undefined {
  const scopes = analyzeScopes(module.program);
  const inputs: Inputs = { paths: [], hasCall: false, isPure: true };
  let isKnown = true;
  /** The end of the outermost function that is being visited, whose code runs later. */
  let deferredEnd = 0;
  walk(expression, (node) => {
    const isDeferred = node.start < deferredEnd;
    if (!isDeferred && isFunction(node)) deferredEnd = node.end;
    // A compiler moves a function with a directive, such as 'use server', and must find it where it was written.
    if (node.type === 'ExpressionStatement' && node.directive) isKnown = false;
    if (!isDeferred) {
      if (UNSUPPORTED_TYPES.has(node.type) || isHookName(getCalleeName(node, module))) isKnown = false;
      inputs.hasCall ||= CALL_TYPES.has(node.type);
      inputs.isPure &&= !inputs.hasCall && !IMPURE_TYPES.has(node.type);
    }
    const isTag =
      node.type === 'JSXIdentifier' &&
      (node.parent?.type === 'JSXMemberExpression'
        ? node.parent.object === node
        : node.parent?.type === 'JSXOpeningElement' && !/^[a-z]/.test(node.name));
    if (node.type !== 'Identifier' && !isTag) return isKnown;
    const binding = isTag ? scopes.resolveName(node.name, node) : scopes.getBinding(node);
    const isLocal = binding && contains(owner.fn, binding.identifier) && binding.identifier !== owner.fn.id;
    if (!isLocal) {
      const isVariable = binding
        ? binding.writes.length > 0
        : scopes.globals.get((node as { name: string }).name)?.includes(node as never);
      if (isVariable && !isDeferred) inputs.isPure = false;
    } else if (binding !== self && !contains(expression, binding.identifier)) {
      isKnown &&=
        isInitialized(binding, expression, offset, module) &&
        !(isDeferred && isAssignedLater(binding, offset));
      inputs.paths.push(readPath(node, binding, isDeferred, owner, module));
    }
    return isKnown;
  });
  return isKnown ? { ...inputs, paths: removeCoveredPaths(inputs.paths) } : undefined;
}
