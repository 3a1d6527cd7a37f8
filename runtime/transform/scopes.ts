import type { Node, Program } from 'oxc-parser';
import { getListIndex, getNodeList } from './node-list.js';
import { getPatternIdentifiers, type Identifier, isFunction } from './syntax.js';

export interface Binding {
  name: string;
  kind: 'var' | 'let' | 'const' | 'function' | 'class' | 'parameter' | 'import' | 'catch' | 'enum';
  identifier: Identifier;
  /** A declarator, an import specifier, a class, a catch clause, or the function that it names or is a parameter of. */
  declaration: Node;
  scope: Scope;
  /** The references outside type annotations, in traversal order, without the declaration. */
  references: Identifier[];
  /** The references that assign it, and any further declaration of the same name. */
  writes: Identifier[];
}

export interface Scope {
  node: Node;
  parent: Scope | undefined;
  bindings: Map<string, Binding>;
}

const scopesByProgram = new WeakMap<Program, Scopes>();

/** Returns the cached scope analysis of `program`. */
export function analyzeScopes(program: Program): Scopes {
  const scopes = scopesByProgram.get(program) ?? new Scopes(program);
  scopesByProgram.set(program, scopes);
  return scopes;
}

const VAR_SCOPE_TYPES = new Set(['Program', 'StaticBlock', 'TSModuleBlock']);
const SCOPE_TYPES = new Set([
  ...VAR_SCOPE_TYPES,
  'BlockStatement',
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'SwitchStatement',
  'CatchClause',
  'ClassExpression',
]);

export class Scopes {
  readonly top: Scope;
  /** Every function of the file, outer ones first. */
  readonly functions: Node[] = [];
  /** By name, the references to undeclared variables, such as `require`. */
  readonly globals = new Map<string, Identifier[]>();
  // These two are indexed as the node list is, which is much faster than a Map with a million keys.
  /** The innermost scope of each node, or the one that it creates. */
  readonly #scopes: Scope[];
  readonly #bindings: (Binding | undefined)[];
  readonly #assigned = new Set<Node>();

  constructor(program: Program) {
    const { nodes, types } = getNodeList(program);
    this.#scopes = new Array(nodes.length);
    this.#bindings = new Array(nodes.length);
    this.top = this.#scopes[0] = createScope(program, undefined);
    const references: number[] = [];
    for (let index = 1; index < nodes.length; index++) {
      const node = nodes[index];
      const parent = node.parent as Node;
      const outer = this.#scopes[getListIndex(parent)];
      const isIdentifier = types[index] === 'Identifier';
      this.#scopes[index] = isIdentifier ? outer : this.#enter(node, parent, outer);
      if (isIdentifier && !this.#bindings[index] && isReference(node, parent)) references.push(index);
    }
    // References are resolved last, because a declaration may follow them.
    for (const index of references) this.#resolve(nodes[index] as Identifier, index);
  }

  /** Returns the binding that `node` declares or refers to. Undefined for a global and for a non-identifier. */
  getBinding(node: Node): Binding | undefined {
    return this.#bindings[getListIndex(node)];
  }

  /** Resolves `name` in the scope that contains a node. */
  resolveName(name: string, location: Node): Binding | undefined {
    return findBinding(name, this.#scopes[getListIndex(location)]);
  }

  #declare(pattern: Node | null, kind: Binding['kind'], declaration: Node, scope: Scope): void {
    for (const identifier of getPatternIdentifiers(pattern)) {
      const { name } = identifier;
      const existing = scope.bindings.get(name);
      existing?.writes.push(identifier);
      const binding = existing ?? { name, kind, identifier, declaration, scope, references: [], writes: [] };
      scope.bindings.set(name, binding);
      this.#bindings[getListIndex(identifier)] = binding;
    }
  }

  #resolve(identifier: Identifier, index: number): void {
    const binding = findBinding(identifier.name, this.#scopes[index]);
    if (binding) {
      this.#bindings[index] = binding;
      binding.references.push(identifier);
      if (this.#assigned.has(identifier)) binding.writes.push(identifier);
    } else if (!this.globals.get(identifier.name)?.push(identifier)) {
      this.globals.set(identifier.name, [identifier]);
    }
  }

  /** Declares what `node` declares, and returns the scope of its children. */
  #enter(node: Node, parent: Node, outer: Scope): Scope {
    if (!isFunction(node)) {
      const isNewScope =
        SCOPE_TYPES.has(node.type) && !(node.type === 'BlockStatement' && isFunction(parent));
      const scope = isNewScope ? createScope(node, outer) : outer;
      this.#recordBindings(node, scope);
      return scope;
    }
    this.functions.push(node);
    // The name of a function expression has its own scope, in which a parameter or variable may shadow it.
    const named = node.type === 'FunctionExpression' && node.id ? createScope(node, outer) : outer;
    this.#declare(node.id, 'function', node, named);
    const scope = createScope(node, named);
    for (const parameter of node.params) this.#declare(parameter, 'parameter', node, scope);
    return scope;
  }

  #recordBindings(node: Node, scope: Scope): void {
    switch (node.type) {
      case 'VariableDeclaration': {
        const kind = node.kind === 'var' || node.kind === 'let' ? node.kind : 'const';
        const targetScope = kind === 'var' ? getVarScope(scope) : scope;
        for (const declarator of node.declarations)
          this.#declare(declarator.id, kind, declarator, targetScope);
        break;
      }
      case 'ClassDeclaration':
      case 'ClassExpression':
        this.#declare(node.id, 'class', node, scope);
        break;
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        this.#declare(node.local, 'import', node, scope);
        break;
      case 'TSImportEqualsDeclaration':
        this.#declare(node.id, 'import', node, scope);
        break;
      case 'TSEnumDeclaration':
        this.#declare(node.id, 'enum', node, scope);
        break;
      case 'CatchClause':
        this.#declare(node.param, 'catch', node, scope);
        break;
      case 'AssignmentExpression':
      case 'ForInStatement':
      case 'ForOfStatement':
        for (const name of getPatternIdentifiers(node.left)) this.#assigned.add(name);
        break;
      case 'UpdateExpression':
        for (const name of getPatternIdentifiers(node.argument)) this.#assigned.add(name);
    }
  }
}

function createScope(node: Node, parent: Scope | undefined): Scope {
  return { node, parent, bindings: new Map() };
}

function findBinding(name: string, from: Scope | undefined): Binding | undefined {
  for (let scope = from; scope; scope = scope.parent) {
    const binding = scope.bindings.get(name);
    if (binding) return binding;
  }
  return undefined;
}

function getVarScope(from: Scope): Scope {
  let scope = from;
  while (scope.parent && !isFunction(scope.node) && !VAR_SCOPE_TYPES.has(scope.node.type))
    scope = scope.parent;
  return scope;
}

/** Whether the identifier `node` is a variable reference, and not a property, label or export name. */
function isReference(node: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'MemberExpression':
      return parent.computed || parent.object === node;
    case 'ExportSpecifier':
      return (
        parent.local === node && !(parent.parent?.type === 'ExportNamedDeclaration' && parent.parent.source)
      );
    case 'LabeledStatement':
    case 'BreakStatement':
    case 'ContinueStatement':
    case 'ImportSpecifier':
    case 'MetaProperty':
    case 'ExportAllDeclaration':
    case 'TSEnumMember':
      return false;
    default: {
      const { key, computed } = parent as { key?: Node; computed?: boolean };
      return key !== node || computed === true;
    }
  }
}
