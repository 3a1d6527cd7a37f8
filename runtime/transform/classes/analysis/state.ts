import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName, getPropertyName } from '../../libraries/origin-resolver.js';
import type { Binding, Scopes } from '../../scopes.js';
import { contains, type FunctionNode, unwrap, walk } from '../../syntax.js';
import type { Access } from './accesses.js';
import {
  findHostFunction,
  getConstantValue,
  getHolderBinding,
  getReturnValues,
  isExported,
} from './expressions.js';
import { Hierarchy } from './hierarchy.js';
import { type Owner, Owners } from './owners.js';

/** A field, a closure variable, or a property path from one. Equal paths are the same object. */
export interface StateVariable {
  /** The last name in the path. */
  name: string;
  /** For a field, the topmost class that uses it. */
  owner?: Owner;
  /** For a closure variable or a path from one. */
  binding?: Binding;
  parent?: StateVariable;
  /** A field that can be read by its name. */
  isPublicField?: boolean;
  /** The variables and private names that must be in scope to read it. */
  dependencies: (Binding | string)[];
  /** Returns an expression that reads it and runs no getter, given the names of a `RootReader`'s parameters. */
  format(instance: string, readProperty: string): string;
}

const MAX_PATH_LENGTH = 3;
const MAX_HELPER_CALL_COUNT = 8;

/** Resolves expressions to the state that outlives a call, through local aliases, destructuring and getters. */
export class StateResolver {
  readonly owners: Owners;
  readonly hierarchy: Hierarchy;
  /** The results of `parseAccess`. */
  readonly accesses = new Map<Node, Access | undefined>();
  readonly #variables = new Map<object, Map<string, StateVariable>>();
  readonly #resolved = new Map<Node, StateVariable | undefined>();
  readonly #fieldNames = new Map<Owner, Set<string | undefined>>();

  constructor(
    readonly scopes: Scopes,
    readonly code: string,
  ) {
    this.owners = new Owners(scopes, code);
    this.hierarchy = new Hierarchy(this.owners);
  }

  resolve(expression: Node): StateVariable | undefined {
    const node = getInnerExpression(expression);
    if (!this.#resolved.has(node)) {
      this.#resolved.set(node, undefined); // Ends the recursion in a cycle of aliases.
      this.#resolved.set(node, this.#resolveNode(node));
    }
    return this.#resolved.get(node);
  }

  /** Returns the variable that `node` assigns and its new value, also for a lowered private field. */
  resolveAssignment(node: Node): { variable: StateVariable; value: Node } | undefined {
    const isLowered = node.type === 'CallExpression' && node.arguments.length >= 3;
    const value =
      node.type === 'AssignmentExpression' ? node.right : isLowered ? node.arguments[2] : undefined;
    if (!value || (isLowered && isKindArgument(value))) return undefined;
    const variable =
      node.type === 'AssignmentExpression'
        ? this.#resolveTarget(node.left)
        : this.#resolveLoweredField(node, false);
    return variable && { variable, value };
  }

  /** Assigning to a local alias does not assign the state. */
  #resolveTarget(left: Node): StateVariable | undefined {
    const variable = this.resolve(left);
    const binding = this.scopes.getBinding(unwrap(left));
    return !binding || variable?.binding === binding ? variable : undefined;
  }

  #resolveNode(node: Node): StateVariable | undefined {
    const self = this.owners.resolveSelf(node);
    if (self) {
      // The instance is its own index if the class extends Map.
      const base =
        this.hierarchy.extendsMap(self) && ([self, ...this.hierarchy.getAncestors(self)].at(-2) as Owner);
      return base
        ? this.#intern(base, '', {
            name: 'this',
            owner: base,
            dependencies: [],
            format: (instance) => instance,
          })
        : undefined;
    }
    if (node.type === 'Identifier') return this.#resolveIdentifier(node);
    if (node.type === 'CallExpression') {
      const isRead =
        node.arguments.length === 2 || (node.arguments.length === 3 && isKindArgument(node.arguments[2]));
      return isRead ? this.#resolveLoweredField(node, true) : undefined;
    }
    if (node.type !== 'MemberExpression') return undefined;
    const name = getPropertyName(node.property, node.computed);
    if (name !== undefined) return this.#resolveProperty(node.object, name);
    // A field that is named by a constant, usually a symbol.
    const key = this.scopes.getBinding(node.property);
    const owner = this.owners.resolveSelf(node.object);
    if (!owner || !key || !getConstantValue(key) || this.#isLocal(key, node)) return undefined;
    const format = (instance: string, read: string): string => `${read}(${instance},${key.name})`;
    return this.#intern(owner, `[${key.name}]`, { name: key.name, owner, dependencies: [key], format });
  }

  #isLocal(binding: Binding, use: Node): boolean {
    const host = findHostFunction(use);
    return !!host && contains(host, binding.scope.node);
  }

  #resolveIdentifier(node: Node): StateVariable | undefined {
    const binding = this.scopes.getBinding(node);
    if (!binding) return undefined;
    if (!this.#isLocal(binding, node)) {
      const { name } = binding;
      return this.#intern(binding, '', { name, binding, dependencies: [binding], format: () => name });
    }
    const value = getConstantValue(binding);
    if (value) return this.resolve(value);
    if (binding.kind === 'parameter') return this.#resolveParameter(binding);
    // `const { map } = this`.
    const property = binding.identifier.parent;
    const declarator = property?.parent?.parent;
    if (
      property?.type !== 'Property' ||
      declarator?.type !== 'VariableDeclarator' ||
      binding.writes.length > 0
    )
      return undefined;
    const name = getPropertyName(property.key, property.computed);
    return name !== undefined && declarator.init ? this.#resolveProperty(declarator.init, name) : undefined;
  }

  /** Resolves the parameter of a helper such as `trim(map)`, if every call passes the same variable. */
  #resolveParameter(parameter: Binding): StateVariable | undefined {
    const fn = parameter.declaration as FunctionNode;
    const index = fn.params.indexOf(parameter.identifier as never);
    const holder = getHolderBinding(fn, this.scopes);
    const calls = holder?.references.map((reference) => reference.parent) ?? [];
    if (index < 0 || parameter.writes.length > 0 || calls.length > MAX_HELPER_CALL_COUNT || isExported(fn))
      return undefined;
    const [first, ...others] = calls.map((call) => {
      const argument =
        call?.type === 'CallExpression' &&
        this.scopes.getBinding(call.callee) === holder &&
        call.arguments[index];
      // A variable that is passed from top-level code or from its own function is that code's data, and no state.
      return argument && findHostFunction(call) ? this.resolve(argument) : undefined;
    });
    return others.every((variable) => variable === first) ? first : undefined;
  }

  #resolveProperty(object: Node, name: string): StateVariable | undefined {
    const key = JSON.stringify(name);
    const isPrivate = name.startsWith('#');
    const self = this.owners.resolveSelf(object);
    if (!self) {
      const parent = this.resolve(object);
      if (!parent || isPrivate || getPathLength(parent) >= MAX_PATH_LENGTH) return undefined;
      const { owner, binding, dependencies } = parent;
      const format = (instance: string, read: string): string =>
        `${read}(${parent.format(instance, read)},${key})`;
      return this.#intern(parent, name, { name, owner, binding, parent, dependencies, format });
    }
    if (this.hierarchy.extendsMap(self) && name in Map.prototype) return undefined;
    const members = this.hierarchy.findMembers(self, name);
    if (members.length > 0) {
      // A getter is never run, so only one that returns a field can be read.
      const getter = members.find(({ kind }) => kind === 'get');
      const [value, ...others] = getter ? getReturnValues(getter.fn) : [];
      return value && others.length === 0 ? this.resolve(value) : undefined;
    }
    const owner =
      (!isPrivate && this.hierarchy.getAncestors(self).findLast((base) => this.#usesField(base, name))) ||
      self;
    const format = (instance: string, read: string): string => {
      if (!isPrivate) return `${read}(${instance},${key})`;
      return isDecoratedAccessor(self.node, name) ? 'void 0' : `${instance}.${name}`;
    };
    return this.#intern(owner, name, {
      name,
      owner,
      isPublicField: !isPrivate,
      dependencies: isPrivate ? [name] : [],
      format,
    });
  }

  /** Reads `_classPrivateFieldGet(_map, this)` and its relatives, in which `_map` is the WeakMap of a private field. */
  #resolveLoweredField(call: Node, isRead: boolean): StateVariable | undefined {
    if (call.type !== 'CallExpression') return undefined;
    const [first, second] = call.arguments;
    const [self, storage] = this.owners.resolveSelf(first) ? [first, second] : [second, first];
    const binding = this.scopes.getBinding(storage);
    const value = getConstantValue(binding);
    const owner =
      value?.type === 'NewExpression' &&
      getLastName(value.callee) === 'WeakMap' &&
      this.owners.resolveSelf(self);
    if (!owner || !binding) return undefined;
    const variable = this.#intern(owner, `(${binding.name})`, {
      name: `#${binding.name.replace(/^_+([A-Z]\w*?_)?/, '')}`,
      owner,
      dependencies: [binding],
      format: (instance) => `${binding.name}.get(${instance})`,
    });
    // Babel 7's WeakMap holds a descriptor and not the value, so the program's own helper reads it.
    const helper = isRead && this.scopes.getBinding(getInnerExpression(call.callee));
    if (helper && variable.dependencies.length === 1) {
      const args = call.arguments.map((arg) =>
        arg === self ? undefined : this.code.slice(arg.start, arg.end),
      );
      variable.dependencies.push(helper);
      variable.format = (instance): string => `${helper.name}(${args.map((arg) => arg ?? instance)})`;
    }
    return variable;
  }

  #usesField(owner: Owner, name: string): boolean {
    const names = this.#fieldNames.getOrInsertComputed(owner, () => {
      const found = new Set<string | undefined>();
      for (const node of [owner.node, ...owner.members.map(({ fn }) => fn)]) {
        walk(node, (child) => {
          if (child.type === 'PropertyDefinition') found.add(getPropertyName(child.key, child.computed));
          if (child.type === 'MemberExpression' && child.object.type === 'ThisExpression')
            found.add(getLastName(child));
        });
      }
      return found;
    });
    return names.has(name);
  }

  #intern(holder: object, key: string, variable: StateVariable): StateVariable {
    return this.#variables.getOrInsertComputed(holder, () => new Map()).getOrInsert(key, variable);
  }
}

/** A decorator may replace the getter of `accessor #name`. */
function isDecoratedAccessor(owner: Node, name: string): boolean {
  const members =
    owner.type === 'ClassDeclaration' || owner.type === 'ClassExpression' ? owner.body.body : [];
  return members.some(
    (member) =>
      member.type === 'AccessorProperty' &&
      member.decorators.length > 0 &&
      getPropertyName(member.key, false) === name,
  );
}

/** TypeScript passes the kind of a lowered private member as a last argument. */
const isKindArgument = (node: Node): boolean => node.type === 'Literal' && /^[fma]$/.test(String(node.value));

const getPathLength = ({ parent }: StateVariable): number => (parent ? getPathLength(parent) + 1 : 1);
