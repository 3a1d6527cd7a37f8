import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName } from '../../libraries/origin-resolver.js';
import { type FunctionNode, isFunction, walk } from '../../syntax.js';
import { getConstantValue } from './expressions.js';
import type { Owner } from './owners.js';
import type { StateResolver } from './state.js';

/** The methods of built-in collections, which a list class may also have. */
const COLLECTION_METHOD = /^(get|set|has|delete|clear|keys|values|entries|forEach|next)$/;

/** Resolves a call, or the read of a getter, to the functions of the same file that it may run. */
export class CalleeResolver {
  readonly #collaborators = new Map<Node[], Owner[]>();

  constructor(readonly state: StateResolver) {}

  /** @param scope The class or factory of the cache. The classes that it instantiates are its lists and nodes. */
  resolve(node: Node, scope: Node[]): { callees: FunctionNode[]; args: Node[] } {
    if (node.type === 'MemberExpression') return { callees: this.#findMembers(node, 'get', scope), args: [] };
    if (node.type !== 'CallExpression') return { callees: [], args: [] };
    let callee = getInnerExpression(node.callee);
    let args: Node[] = node.arguments;
    if (callee.type === 'MemberExpression' && getLastName(callee) === 'call') {
      callee = getInnerExpression(callee.object);
      args = args.slice(1);
    }
    const inherited = this.#findLoweredSuperMethods(callee);
    if (inherited.length > 0) {
      const isArray = args === node.arguments && args[0]?.type === 'ArrayExpression';
      return { callees: inherited, args: isArray ? (args[0] as { elements: Node[] }).elements : args };
    }
    // A lowered private method is an argument of the helper that checks the receiver.
    const names = callee.type === 'CallExpression' && args !== node.arguments ? callee.arguments : [callee];
    const functions = names
      .map((name) => getConstantValue(this.state.scopes.getBinding(name)))
      .filter(isFunction);
    return { callees: functions.length > 0 ? functions : this.#findMembers(callee, 'method', scope), args };
  }

  /** Babel lowers `super.get(key)` to `_superPropGet(Name, "get", this, 3)([key])`. */
  #findLoweredSuperMethods(callee: Node): FunctionNode[] {
    const [, name, self] = callee.type === 'CallExpression' ? callee.arguments : [];
    const owner = name?.type === 'Literal' && self && this.state.owners.resolveSelf(self);
    return owner ? this.state.hierarchy.findMembers(owner, String(name.value), true).map(({ fn }) => fn) : [];
  }

  #findMembers(member: Node, kind: 'method' | 'get', scope: Node[]): FunctionNode[] {
    const name = getLastName(member);
    if (member.type !== 'MemberExpression' || name === undefined) return [];
    const { owners, hierarchy } = this.state;
    const { object } = member;
    const isPrototype = object.type === 'MemberExpression' && getLastName(object) === 'prototype';
    const self = isPrototype ? owners.resolveClass(object.object) : owners.resolveSelf(object);
    const candidates = self ? [self] : COLLECTION_METHOD.test(name) ? [] : this.#getCollaborators(scope);
    const members = candidates.flatMap((owner) =>
      hierarchy.findMembers(owner, name, object.type === 'Super'),
    );
    return [...new Set(members.filter((candidate) => candidate.kind === kind).map(({ fn }) => fn))];
  }

  #getCollaborators(scope: Node[]): Owner[] {
    return this.#collaborators.getOrInsertComputed(scope, () => {
      const found = new Set<Owner>();
      for (const root of scope)
        walk(root, (node) => {
          if (node.type === 'NewExpression') found.add(this.state.owners.resolveClass(node.callee));
        });
      return [...found].filter(({ members }) => members.length > 0);
    });
  }
}
