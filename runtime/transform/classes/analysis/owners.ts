// Groups the functions of a file by the object that is their `this`: a class, a constructor function with its
// prototype, or an object literal. It also reads the forms that Babel, TypeScript and esbuild lower a class to.

import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName, getPropertyName } from '../../libraries/origin-resolver.js';
import type { Scopes } from '../../scopes.js';
import { type FunctionNode, getOutermostWrapper, isFunction, unwrap } from '../../syntax.js';
import {
  getAssignedExpression,
  getConstantValue,
  getHolderBinding,
  getParent,
  getReturnValues,
  isCallback,
} from './expressions.js';

export interface Member {
  owner: Owner;
  fn: FunctionNode;
  /** Starts with `#` if it is private. */
  name: string;
  kind: 'method' | 'get' | 'set' | 'constructor';
}

export interface Owner {
  /** The class, the constructor function or the object literal. */
  node: Node;
  members: Member[];
}

const LITERAL_OR_CLASS = /^(ObjectExpression|Class(Declaration|Expression))$/;

export class Owners {
  /** By class or constructor function, or by the text of one that is declared elsewhere. */
  readonly #instanceOwners = new Map<Node | string, Owner>();
  /** By object literal, or by class for its static members. */
  readonly #objectOwners = new Map<Node, Owner>();
  readonly #members = new Map<Node, Member | undefined>();

  constructor(
    readonly scopes: Scopes,
    readonly code: string,
  ) {
    for (const fn of scopes.functions) this.getMember(fn as FunctionNode);
  }

  get instanceOwners(): Iterable<Owner> {
    return this.#instanceOwners.values();
  }

  getMember(fn: FunctionNode): Member | undefined {
    if (this.#members.has(fn)) return this.#members.get(fn);
    this.#members.set(fn, undefined); // Ends the recursion of functions that call each other.
    const found = fn.body
      ? (this.#findMembership(getOutermostWrapper(fn)) ?? this.#findByReference(fn))
      : undefined;
    const member = found && { ...found, fn };
    member?.owner.members.push(member);
    this.#members.set(fn, member);
    return member;
  }

  /** Returns the owner that `expression` refers to: `this`, `super`, an alias of `this`, or the name of an object. */
  resolveSelf(expression: Node): Owner | undefined {
    const node = getInnerExpression(expression);
    if (node.type === 'ThisExpression' || node.type === 'Super') return this.#resolveThis(node);
    const value = getConstantValue(this.scopes.getBinding(node));
    if (!value) return undefined;
    // A lowered derived constructor has `_this = _super.call(this) || this` or `_this = _callSuper(this, …)`.
    const call = value.type === 'LogicalExpression' ? value.right : value;
    const isSuperCall =
      call.type === 'CallExpression' && /super|^(call|apply)$/i.test(getLastName(call.callee) ?? '');
    const self = isSuperCall ? call.arguments[0] : call;
    if (self?.type === 'ThisExpression') return this.#resolveThis(self);
    const owner = this.#objectOwners.get(value);
    return owner?.members.length ? owner : undefined;
  }

  /** Returns the owner of the instances of the class or constructor function that `expression` names. */
  resolveClass(expression: Node): Owner {
    const declaration = this.findDeclaration(expression);
    const key = declaration ?? this.code.slice(expression.start, expression.end);
    return getOrCreateOwner(this.#instanceOwners, key, declaration ?? expression);
  }

  /** Follows variables and a lowered class's wrapper function to a class or a function. */
  findDeclaration(expression: Node, depth = 0): Node | undefined {
    const node = getAssignedExpression(expression);
    if (isFunction(node) || node.type === 'ClassDeclaration' || node.type === 'ClassExpression') return node;
    let next: Node | undefined;
    if (node.type === 'CallExpression') {
      const callee = unwrap(node.callee);
      // `(function () { …; return Name; })()`, or `_createClass(Name, …)`.
      next = isFunction(callee) ? getReturnValues(callee)[0] : node.arguments[0];
    } else {
      const binding = this.scopes.getBinding(node);
      const call = binding?.kind === 'parameter' ? getParent(binding.declaration) : undefined;
      const isWrapperParameter = call?.type === 'CallExpression' && !isCallback(binding?.declaration as Node);
      next = isWrapperParameter ? call.arguments[0] : getConstantValue(binding);
    }
    return next && depth < 6 ? this.findDeclaration(next, depth + 1) : undefined;
  }

  #resolveThis(from: Node): Owner | undefined {
    for (let node = from.parent; node; node = node.parent) {
      if (node.type === 'PropertyDefinition' || node.type === 'StaticBlock') return this.#getClassOwner(node);
      if (!isFunction(node) || node.type === 'ArrowFunctionExpression' || isBoundToThis(node)) continue;
      const owner = this.getMember(node)?.owner;
      return owner ?? (isCallback(node) && !node.id ? undefined : this.resolveClass(node));
    }
    return undefined;
  }

  #getClassOwner(element: Node): Owner {
    const node = element.parent?.parent as Node;
    const isStatic = !('static' in element) || element.static;
    return getOrCreateOwner(isStatic ? this.#objectOwners : this.#instanceOwners, node, node);
  }

  /** Returns the member that `value` defines where it is written. */
  #findMembership(value: Node): Omit<Member, 'fn'> | undefined {
    const { parent } = value;
    if (
      parent?.type === 'AssignmentExpression' &&
      parent.right === value &&
      parent.left.type === 'MemberExpression'
    ) {
      const name = getLastName(parent.left) ?? '#computed';
      const owner = this.#resolveTarget(parent.left.object);
      return owner && { owner, name, kind: 'method' };
    }
    if (parent?.type === 'CallExpression' && parent.arguments[2] === value) {
      // A lowered class field: `_defineProperty(this, "name", value)`.
      const [target, key] = parent.arguments;
      const owner = target.type === 'ThisExpression' && key.type === 'Literal' && this.#resolveThis(target);
      return owner ? { owner, name: getPropertyName(key, true) as string, kind: 'method' } : undefined;
    }
    if (!parent || !('key' in parent) || !('value' in parent) || parent.value !== value) return undefined;
    const name = getPropertyName(parent.key, 'computed' in parent && parent.computed) ?? '#computed';
    const kind = 'kind' in parent && parent.kind !== 'init' ? parent.kind : 'method';
    if (parent.type !== 'Property') return { owner: this.#getClassOwner(parent), name, kind };
    const literal = parent.parent as Node;
    return (
      this.#findDescriptorMembership(literal, name) ?? { owner: this.#getLiteralOwner(literal), name, kind }
    );
  }

  /** Reads `_createClass(Name, [{ key, value }])` and `Object.defineProperty(Name.prototype, key, { value })`. */
  #findDescriptorMembership(descriptor: Node, field: string): Omit<Member, 'fn'> | undefined {
    if (descriptor.type !== 'ObjectExpression' || !/^(value|get|set)$/.test(field)) return undefined;
    const kind = field === 'value' ? 'method' : (field as 'get' | 'set');
    const list = descriptor.parent?.type === 'ArrayExpression' ? descriptor.parent : undefined;
    const call = (list ?? descriptor).parent;
    if (call?.type !== 'CallExpression') return undefined;
    const [target, second] = call.arguments;
    const [first] = descriptor.properties;
    const key = list ? first.type === 'Property' && getLastName(first.key) === 'key' && first.value : second;
    if (!key || (!list && getLastName(call.callee) !== 'defineProperty')) return undefined;
    const owner = list === second ? this.resolveClass(target) : this.#resolveTarget(target);
    return owner && { owner, name: getPropertyName(key, true) ?? '#computed', kind };
  }

  #getLiteralOwner(literal: Node): Owner {
    const parent = getParent(literal);
    // `Name.prototype = {…}` or `Object.assign(Name.prototype, {…})`.
    const target =
      parent?.type === 'AssignmentExpression'
        ? parent.left
        : parent?.type === 'CallExpression' && parent.arguments[0];
    const isMerged = target && (target.type === 'ThisExpression' || getLastName(target) === 'prototype');
    return (
      (isMerged && this.#resolveTarget(target)) || getOrCreateOwner(this.#objectOwners, literal, literal)
    );
  }

  /** Returns the owner that gains a member when a function is assigned to a property of `target`. */
  #resolveTarget(target: Node): Owner | undefined {
    const node = getConstantValue(this.scopes.getBinding(unwrap(target))) ?? unwrap(target);
    if (node.type === 'MemberExpression')
      return getLastName(node) === 'prototype' ? this.resolveClass(node.object) : undefined;
    if (node.type === 'ObjectExpression') return this.#getLiteralOwner(node);
    if (isFunction(node) || LITERAL_OR_CLASS.test(node.type))
      return getOrCreateOwner(this.#objectOwners, node, node);
    return this.resolveSelf(target);
  }

  /** For a function that is declared apart from its owner: `Name.prototype.get = get`, or a lowered private method. */
  #findByReference(fn: FunctionNode): Omit<Member, 'fn'> | undefined {
    const binding = fn.type === 'ArrowFunctionExpression' ? undefined : getHolderBinding(fn, this.scopes);
    // A capitalized function is a constructor, as in `exports.Cache = Cache` or `Base.call(this)`.
    if (!binding || /^_?[A-Z]\w/.test(binding.name) || binding.references.some(isConstructorUse))
      return undefined;
    for (const reference of binding.references) {
      const membership = this.#findMembership(reference);
      if (membership) return membership;
      // `name.call(this)`, or `_assertClassBrand(brand, this, name).call(this)`.
      const callee = reference.parent?.type === 'CallExpression' ? reference.parent.parent : reference.parent;
      const call =
        callee?.type === 'MemberExpression' && getLastName(callee) === 'call' ? callee.parent : undefined;
      const owner =
        call?.type === 'CallExpression' && call.arguments[0] && this.resolveSelf(call.arguments[0]);
      if (owner) return { owner, name: `#${binding.name}`, kind: 'method' };
    }
    return undefined;
  }
}

function getOrCreateOwner<Key>(owners: Map<Key, Owner>, key: Key, node: Node): Owner {
  return owners.getOrInsertComputed(key, () => ({ node, members: [] }));
}

function isConstructorUse(reference: Node): boolean {
  const { parent } = reference;
  if (parent?.type === 'MemberExpression') return getLastName(parent) === 'prototype';
  if (parent?.type === 'CallExpression') return parent.arguments[1]?.type === 'ArrayExpression';
  return parent?.type === 'NewExpression' && parent.callee === reference;
}

/** Matches `function () {…}.bind(this)` and `forEach(function () {…}, this)`. */
function isBoundToThis(fn: Node): boolean {
  const parent = getParent(fn);
  const call = parent?.type === 'MemberExpression' && getLastName(parent) === 'bind' ? parent.parent : parent;
  return call?.type === 'CallExpression' && call.arguments.at(-1)?.type === 'ThisExpression';
}
