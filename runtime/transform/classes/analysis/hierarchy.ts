import type { Node } from 'oxc-parser';
import { getLastName } from '../../libraries/origin-resolver.js';
import { findEnclosingFunction, isFunction } from '../../syntax.js';
import { getHolderBinding, getParent, isCallback } from './expressions.js';
import type { Member, Owner, Owners } from './owners.js';

/** The inheritance between the classes of one file. */
export class Hierarchy {
  readonly #ancestors = new Map<Owner, Owner[]>();
  readonly #membersByName = new Map<Owner, Map<string, Member[]>>();
  readonly #descendants = new Map<Owner, Owner[]>();

  constructor(readonly owners: Owners) {}

  /** Returns the superclasses of `owner`, nearest first. */
  getAncestors(owner: Owner): Owner[] {
    let ancestors = this.#ancestors.get(owner);
    if (!ancestors) {
      this.#ancestors.set(owner, []); // Ends the recursion in an inheritance cycle.
      const superclass = this.#findSuperclass(owner.node);
      const parent = superclass && this.owners.resolveClass(superclass);
      ancestors = parent && parent !== owner ? [parent, ...this.getAncestors(parent)] : [];
      this.#ancestors.set(owner, ancestors);
    }
    return ancestors;
  }

  getDescendants(owner: Owner): Owner[] {
    return this.#descendants.getOrInsertComputed(owner, () =>
      [...this.owners.instanceOwners].filter((other) => this.getAncestors(other).includes(owner)),
    );
  }

  /** Returns the members that `this.name` may refer to: the nearest definition, and the overrides in subclasses. */
  findMembers(owner: Owner, name: string, isSuper = false): Member[] {
    const getOwn = (candidate: Owner): Member[] =>
      this.#membersByName
        .getOrInsertComputed(candidate, ({ members }) => Map.groupBy(members, (member) => member.name))
        .get(name) ?? [];
    const chain = [...(isSuper ? [] : [owner]), ...this.getAncestors(owner)];
    const inherited = chain.map(getOwn).find((members) => members.length > 0) ?? [];
    return isSuper ? inherited : [...inherited, ...this.getDescendants(owner).flatMap(getOwn)];
  }

  extendsMap(owner: Owner): boolean {
    const base = this.getAncestors(owner).at(-1)?.node;
    return base?.type === 'Identifier' && base.name === 'Map';
  }

  #findSuperclass(node: Node): Node | undefined {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
      return node.superClass ?? undefined;
    if (!isFunction(node)) return undefined;
    const wrapper = findEnclosingFunction(node);
    for (const reference of getHolderBinding(node, this.owners.scopes)?.references ?? []) {
      const parent = getParent(reference);
      if (
        parent?.type === 'CallExpression' &&
        parent.arguments[0] === reference &&
        parent.arguments.length === 2
      ) {
        // `inherits(Sub, Base)`. If the helper's name is minified, `Base` is the parameter of the wrapper function.
        const base = parent.arguments[1];
        const isWrapperParameter =
          wrapper && !isCallback(wrapper) && this.owners.scopes.getBinding(base)?.declaration === wrapper;
        if (isWrapperParameter || /inherits|extends/i.test(getLastName(parent.callee) ?? '')) return base;
      }
      const assignment =
        parent?.type === 'MemberExpression' && getLastName(parent) === 'prototype'
          ? parent.parent
          : undefined;
      if (assignment?.type !== 'AssignmentExpression') continue;
      // `Sub.prototype = new Base()` or `Sub.prototype = Object.create(Base.prototype)`.
      const { right } = assignment;
      if (right.type === 'NewExpression') return right.callee;
      if (right.type === 'CallExpression' && right.arguments[0]?.type === 'MemberExpression')
        return right.arguments[0].object;
    }
    return undefined;
  }
}
