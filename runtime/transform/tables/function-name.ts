import type { Node } from 'oxc-parser';
import { selectNodes } from '../node-list.js';
import type { Binding, Scopes } from '../scopes.js';
import {
  type CallNode,
  contains,
  type FunctionNode,
  findCalls,
  findEnclosingFunction,
  getOutermostWrapper,
  isFunction,
  unwrap,
} from '../syntax.js';
import type { FunctionBody } from './function-body.js';

const MAX_PARTNER_DEPTH = 2;

function getStaticName(node: Node | null): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  if (node?.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node?.type === 'MemberExpression' && !node.computed) return getStaticName(node.property);
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** Returns the name of `fn`, or else that of the nearest enclosing variable, member or function. */
export function getFunctionName(fn: Node): string | undefined {
  for (let node: Node | null | undefined = fn; node; node = node.parent) {
    const holder =
      'id' in node
        ? node.id
        : 'key' in node
          ? node.key
          : node.type === 'AssignmentExpression'
            ? node.left
            : null;
    const name = getStaticName(holder as Node | null);
    if (name && name !== 'exports') return name;
  }
  return undefined;
}

/** Returns the function that returns the function expression `fn` directly, if there is one. */
export function findReturningFunction(fn: Node): FunctionNode | undefined {
  const expression = getOutermostWrapper(fn);
  const { parent } = expression;
  const isReturned = parent?.type === 'ReturnStatement' || (isFunction(parent) && parent.body === expression);
  return isReturned ? findEnclosingFunction(expression) : undefined;
}

/** Returns the immediately invoked function that evaluates to `fn`, as in `(() => { const memo = {}; return fn; })()`. */
function findReturningCall(fn: Node): Node | undefined {
  const factory = findReturningFunction(fn);
  if (!factory || factory.async || factory.generator) return undefined;
  const callee = getOutermostWrapper(factory);
  if (callee.parent?.type !== 'CallExpression' || callee.parent.callee !== callee) return undefined;
  const returns = selectNodes(
    factory,
    (node) => node.type === 'ReturnStatement' && findEnclosingFunction(node) === factory,
  );
  return returns.length <= 1 ? callee.parent : undefined;
}

/** Returns the bindings that are assigned this function and no other value. */
export function getSelfBindings({ fn, scopes }: FunctionBody): Binding[] {
  const { parent } = getOutermostWrapper(findReturningCall(fn) ?? fn);
  const holder =
    parent?.type === 'VariableDeclarator'
      ? parent.id
      : parent?.type === 'AssignmentExpression'
        ? parent.left
        : null;
  const writes = parent?.type === 'AssignmentExpression' ? 1 : 0;
  const [own, outerBinding] = [fn.id && scopes.getBinding(fn.id), holder && scopes.getBinding(holder)];
  return [own?.writes.length === 0 && own, outerBinding?.writes.length === writes && outerBinding].filter(
    (candidate) => !!candidate,
  );
}

/** Returns the function's property name, if it is a member of a class or object. */
export function getMemberName({ fn }: FunctionBody): string | undefined {
  const { parent } = getOutermostWrapper(fn);
  if (parent && 'key' in parent)
    return 'computed' in parent && parent.computed ? undefined : getStaticName(parent.key);
  const isAssigned = parent?.type === 'AssignmentExpression' && parent.left.type === 'MemberExpression';
  return isAssigned ? getStaticName(parent.left) : undefined;
}

export function findSelfCalls(body: FunctionBody): Node[] {
  const bindings = getSelfBindings(body);
  const member = getMemberName(body);
  if (bindings.length === 0 && member === undefined) return [];
  return findCalls(body.body).filter((node) => {
    if (node.type !== 'CallExpression') return false;
    const callee = unwrap(node.callee);
    return callee.type === 'MemberExpression'
      ? member !== undefined &&
          getStaticName(callee) === member &&
          /^(This|Identifier)/.test(callee.object.type) &&
          !body.getLocalBinding(callee.object)
      : bindings.includes(body.scopes.getBinding(callee) as Binding);
  });
}

/** Returns the calls of other functions that call this one in turn, directly or through one more function. */
export function findPartnerCalls({ fn, body, scopes }: FunctionBody): Node[] {
  const callsBack = (call: CallNode, depth: number): boolean => {
    const callee = resolveCalledFunction(call, scopes);
    if (!callee || contains(fn, callee)) return depth > 0 && callee === fn;
    return depth < MAX_PARTNER_DEPTH && findCalls(callee).some((next) => callsBack(next, depth + 1));
  };
  return findCalls(body).filter((call) => callsBack(call, 0));
}

export function resolveCalledFunction(call: CallNode, scopes: Scopes): FunctionNode | undefined {
  const callee = call.type === 'CallExpression' ? resolveCallee(unwrap(call.callee), scopes) : undefined;
  return isFunction(callee) && callee.body ? callee : undefined;
}

/** Resolves `callee` to the initializer or declaration of a variable, or of a member of the enclosing class. */
export function resolveCallee(callee: Node, scopes: Scopes): Node | null | undefined {
  const binding = scopes.getBinding(callee);
  if (binding?.kind === 'parameter') return undefined;
  if (binding)
    return binding.declaration.type === 'VariableDeclarator' ? binding.declaration.init : binding.declaration;
  if (callee.type !== 'MemberExpression' || callee.object.type !== 'ThisExpression') return undefined;
  let holder: Node | null | undefined = callee.parent;
  while (holder && holder.type !== 'ClassBody') holder = holder.parent;
  const member = holder?.body.find(
    (candidate) => 'key' in candidate && getStaticName(candidate.key) === getStaticName(callee),
  );
  return member && 'value' in member ? member.value : undefined;
}
