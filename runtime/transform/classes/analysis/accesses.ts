import type { Node } from 'oxc-parser';
import { getLastName } from '../../libraries/origin-resolver.js';
import { getOutermostWrapper, unwrap } from '../../syntax.js';
import { isNullish } from './expressions.js';
import type { StateResolver, StateVariable } from './state.js';

/** An operation on a keyed store: a Map, a Set or an object that is held in a state variable. */
export interface Access {
  /** A `test` reads only whether the key is present. A `reset` clears or replaces the store, and has no key. */
  kind: 'read' | 'test' | 'write' | 'remove' | 'reset';
  node: Node;
  store: StateVariable;
  key?: Node;
  /** What a `write` or a `reset` assigns. */
  value?: Node;
}

const METHOD_KINDS = new Map<string, [Access['kind'], argumentCount: number]>([
  ['get', ['read', 1]],
  ['has', ['test', 1]],
  ['hasOwnProperty', ['test', 1]],
  ['set', ['write', 2]],
  ['add', ['write', 1]],
  ['getOrInsert', ['write', 2]],
  ['getOrInsertComputed', ['write', 2]],
  ['delete', ['remove', 1]],
  ['clear', ['reset', 0]],
]);

export const isMutation = ({ kind }: Access): boolean => kind !== 'read' && kind !== 'test';

const ACCESS_TYPES = new Set([
  'MemberExpression',
  'AssignmentExpression',
  'UnaryExpression',
  'BinaryExpression',
  'CallExpression',
]);

/** Returns the access that `node` itself makes. */
export function parseAccess(node: Node, state: StateResolver): Access | undefined {
  const isField = node.type === 'MemberExpression' && !node.computed;
  if (isField || !ACCESS_TYPES.has(node.type)) return undefined;
  return state.accesses.getOrInsertComputed(node, () => createAccess(node, state));
}

function createAccess(node: Node, state: StateResolver): Access | undefined {
  const create = (kind: Access['kind'], object: Node, key?: Node, value?: Node): Access | undefined => {
    const store = state.resolve(object);
    return store && { kind, node, store, key, value };
  };
  /** A field such as `this[SYMBOL]` or `this['map']` has the same syntax as an entry. */
  const createIndexed = (kind: Access['kind'], target: Node, value?: Node): Access | undefined => {
    const member = unwrap(target);
    const isEntry = member.type === 'MemberExpression' && member.computed && !state.resolve(member);
    return isEntry ? create(kind, member.object, member.property, value) : undefined;
  };
  const assignment = state.resolveAssignment(node);
  if (assignment) return { kind: 'reset', node, store: assignment.variable, value: assignment.value };
  switch (node.type) {
    case 'MemberExpression':
      return isWriteTarget(node) ? undefined : createIndexed('read', node);
    case 'AssignmentExpression':
      return createIndexed(isNullish(node.right) ? 'remove' : 'write', node.left, node.right);
    case 'UnaryExpression':
      return node.operator === 'delete' ? createIndexed('remove', node.argument) : undefined;
    case 'BinaryExpression':
      return node.operator === 'in' && node.left.type !== 'PrivateIdentifier'
        ? create('test', node.right, node.left)
        : undefined;
    case 'CallExpression': {
      const [first, second] = node.arguments;
      if (node.arguments.some(({ type }) => type === 'SpreadElement')) return undefined;
      const callee = unwrap(node.callee);
      if (second && node.arguments.length === 2) {
        const text = state.code.slice(callee.start, callee.end);
        if (/hasOwn\w*(\.call)?$|^(Reflect\.)?has(\.call)?$/i.test(text))
          return create('test', first, second);
        if (text === 'Reflect.deleteProperty') return create('remove', first, second);
      }
      const object = callee.type === 'MemberExpression' ? callee.object : undefined;
      const name = getLastName(callee) ?? '';
      const [kind, argumentCount] = METHOD_KINDS.get(name) ?? [];
      if (!object || !kind || node.arguments.length !== argumentCount) return undefined;
      // In a subclass of Map, a call of an override is no access yet.
      const self = state.owners.resolveSelf(object);
      if (self && state.hierarchy.findMembers(self, name, object.type === 'Super').length > 0)
        return undefined;
      return create(kind, object, first, second);
    }
    default:
      return undefined;
  }
}

function isWriteTarget(member: Node): boolean {
  const outer = getOutermostWrapper(member);
  const { parent } = outer;
  if (parent?.type === 'AssignmentExpression') return parent.left === outer;
  if (parent?.type === 'UnaryExpression') return parent.operator === 'delete';
  const container = parent?.type === 'Property' && parent.value === outer ? parent.parent : parent;
  return /^(UpdateExpression|RestElement|(Array|Object|Assignment)Pattern)$/.test(container?.type ?? '');
}
