import type { Node } from 'oxc-parser';
import type { Binding, Scopes } from '../scopes.js';
import { unwrap } from '../syntax.js';

/** The module that a value comes from, and the property path to the value in it. */
export interface Origin {
  specifier: string;
  /** Property names, with CALLED for the result of a call. The interop `default` is omitted. */
  path: string[];
}

export const CALLED = '()';

const INTEROP = /interop|^_*(import(Default|Star)|toESM|toCommonJS)\d*$/i;
/** Bounds the resolution of alias chains and cycles. */
const MAX_ALIAS_DEPTH = 12;

/** Returns the static name of a property key, if it has one. */
export function getPropertyName(key: Node, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  if (computed) return undefined;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' ? key.name : undefined;
}

/** Returns the expression inside parentheses, type assertions, and the comma of `(0, module.name)`. */
export function getInnerExpression(expression: Node): Node {
  const node = unwrap(expression);
  return node.type === 'SequenceExpression' ? getInnerExpression(node.expressions.at(-1) as Node) : node;
}

/** Returns `name` for `a.b.name` and for a plain identifier. */
export function getLastName(expression: Node): string | undefined {
  const node = getInnerExpression(expression);
  if (node.type === 'MemberExpression') return getPropertyName(node.property, node.computed);
  return node.type === 'Identifier' ? node.name : undefined;
}

export function getModuleOrigin(source: Node | undefined): Origin | undefined {
  if (source?.type !== 'Literal' || typeof source.value !== 'string') return undefined;
  return { specifier: source.value.replace(/^npm:/, '').replace(/\.[cm]?js$/, ''), path: [] };
}

export function appendProperty(origin: Origin | undefined, name: string | undefined): Origin | undefined {
  if (origin === undefined || name === undefined) return undefined;
  return name === 'default' && origin.path.length === 0
    ? origin
    : { ...origin, path: [...origin.path, name] };
}

/** Resolves expressions to the `import` or `require` that they come from. */
export class OriginResolver {
  readonly #scopes: Scopes;
  readonly #known = new Map<Binding, Origin | undefined>();
  readonly #library: string | undefined;

  /** @param library The package whose default export this file defines. */
  constructor(scopes: Scopes, library?: string) {
    this.#scopes = scopes;
    this.#library = library;
  }

  resolve(expression: Node, depth = 0): Origin | undefined {
    const node = getInnerExpression(expression);
    if (depth > MAX_ALIAS_DEPTH) return undefined;
    switch (node.type) {
      case 'Identifier': {
        const binding = this.#scopes.getBinding(node);
        if (binding && !this.#known.has(binding))
          this.#known.set(binding, this.#resolveBinding(binding, depth + 1));
        return binding && this.#known.get(binding);
      }
      case 'MemberExpression':
        return appendProperty(
          this.resolve(node.object, depth + 1),
          getPropertyName(node.property, node.computed),
        );
      case 'LogicalExpression':
        return this.#resolveEither(node.left, node.right, depth + 1);
      case 'ConditionalExpression':
        return this.#resolveEither(node.consequent, node.alternate, depth + 1);
      case 'AwaitExpression': {
        const awaited = unwrap(node.argument);
        return awaited.type === 'ImportExpression' ? getModuleOrigin(awaited.source) : undefined;
      }
      case 'CallExpression': {
        const name = getLastName(node.callee) ?? '';
        const [first] = node.arguments;
        if (this.#isRequire(node.callee)) return getModuleOrigin(first);
        if (first && INTEROP.test(name)) return this.resolve(first, depth + 1);
        // Minified interop, as in `n(require("memoize-one"))`.
        const isWrapped =
          first?.type === 'CallExpression' && this.#isRequire(first.callee) && name.length < 3;
        return (
          appendProperty(this.resolve(node.callee, depth + 1), CALLED) ??
          (isWrapped ? this.resolve(first, depth + 1) : undefined)
        );
      }
      default:
        return undefined;
    }
  }

  /** Manual interop, as in `one.default ?? one`. */
  #resolveEither(first: Node, second: Node, depth: number): Origin | undefined {
    const origin = this.resolve(first, depth);
    return origin && JSON.stringify(origin) === JSON.stringify(this.resolve(second, depth))
      ? origin
      : undefined;
  }

  #isRequire(callee: Node): boolean {
    if (callee.type !== 'Identifier' || !/^_*require$/.test(callee.name)) return false;
    const binding = this.#scopes.getBinding(callee);
    // `require` may be the result of `createRequire`, or a parameter of a UMD factory.
    return binding?.kind !== 'function';
  }

  #resolveBinding({ declaration, identifier, writes }: Binding, depth: number): Origin | undefined {
    if (declaration.type === 'VariableDeclarator') {
      if (declaration.init) return writes.length > 0 ? undefined : this.#resolvePattern(identifier, depth);
      return writes.length === 1 ? this.#resolvePattern(writes[0], depth) : undefined;
    }
    if (declaration.type === 'TSImportEqualsDeclaration') {
      const { moduleReference: reference } = declaration;
      return reference.type === 'TSExternalModuleReference'
        ? getModuleOrigin(reference.expression)
        : undefined;
    }
    const isExported = declaration.parent?.type === 'ExportDefaultDeclaration';
    if (isExported && this.#library && 'id' in declaration && declaration.id === identifier)
      return { specifier: this.#library, path: [] };
    if (declaration.parent?.type !== 'ImportDeclaration') return undefined;
    const origin = getModuleOrigin(declaration.parent.source);
    return declaration.type === 'ImportSpecifier'
      ? appendProperty(origin, getPropertyName(declaration.imported, false))
      : origin;
  }

  /** Returns the origin of the initializer of a binding or of its destructuring pattern. */
  #resolvePattern(target: Node, depth: number): Origin | undefined {
    const { parent } = target;
    if (parent?.type === 'VariableDeclarator')
      return parent.init ? this.resolve(parent.init, depth) : undefined;
    if (parent?.type === 'AssignmentExpression' && parent.operator === '=')
      return this.resolve(parent.right, depth);
    if (parent?.type !== 'Property' || !parent.parent) return undefined;
    return appendProperty(
      this.#resolvePattern(parent.parent, depth),
      getPropertyName(parent.key, parent.computed),
    );
  }
}
