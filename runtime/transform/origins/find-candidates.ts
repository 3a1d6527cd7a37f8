// Finds the expressions of a render function that create a value and hand it to where a memo may compare it.

import type { Node } from 'oxc-parser';
import type { Origin } from '../../protocol/causes.js';
import { analyzeScopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import {
  contains,
  findEnclosingFunction,
  getStringKey,
  type Identifier,
  isFunction,
  unwrap,
  walk,
} from '../syntax.js';
import { getCalleeName, getOriginalName, isElement, isHookName } from './names.js';
import type { RenderFunction } from './render-functions.js';

export interface Candidate extends Pick<Origin, 'role' | 'name'> {
  node: Node;
  /** The variable that holds it, possibly as one branch of its initializer. */
  holder?: Identifier | undefined;
  /** The name that an anonymous function gets from its position. */
  functionName?: string | undefined;
  /** The outermost object literal that contains it. */
  parent?: Node | undefined;
  /** The variable that holds `parent`. */
  parentHolder?: Identifier | undefined;
}

type Position = Omit<Candidate, 'node'>;

/** No memo compares their arguments. Fast Refresh also resets a state whose initializer's text has changed. */
const BUILT_IN_HOOK =
  /^use(?:State|Reducer|Ref|Context|(?:Layout|Insertion)?Effect|EffectEvent|ImperativeHandle|SyncExternalStore|ActionState|Optimistic|DebugValue|)$/;
const MEMO_HOOK = /^use(?:Memo|Callback)$/;
/** `key` is no prop, and compilers read the other two as literals. */
const IGNORED_PROPS = new Set(['key', 'css', 'tw']);
const CREATING_TYPES = new Set([
  'ObjectExpression',
  'ArrayExpression',
  'ArrowFunctionExpression',
  'FunctionExpression',
  'NewExpression',
  'CallExpression',
  'JSXElement',
  'JSXFragment',
]);

class CandidateFinder {
  readonly candidates: Candidate[] = [];

  constructor(
    readonly owner: RenderFunction,
    readonly module: SourceModule,
  ) {}

  visit(node: Node): void {
    const { owner, module } = this;
    if (node.type === 'JSXElement') this.#addJsxProps(node);
    else if (node.type === 'CallExpression' && isElement(node, module)) {
      const [type, props] = node.arguments;
      const isComponent = props && type.type !== 'Literal' && type.type !== 'TemplateLiteral';
      if (isComponent) this.#addProperties(unwrap(props), { role: 'prop' });
    } else if (findEnclosingFunction(node) === owner.fn) this.#visitOwnNode(node);
  }

  addReturnValue(node: Node): void {
    if (this.owner.kind === 'hook') this.#add(node, { role: 'return', name: this.owner.name });
  }

  /** Visits a node that is evaluated by the render function itself, and not by a callback. */
  #visitOwnNode(node: Node): void {
    const { module } = this;
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init) {
      const name = getOriginalName(node.id, module);
      this.#add(node.init, { role: 'variable', name, holder: node.id, functionName: node.id.name });
    } else if (
      node.type === 'AssignmentExpression' &&
      node.operator === '=' &&
      node.left.type === 'Identifier'
    ) {
      const holder = analyzeScopes(module.program).getBinding(node.left)?.identifier;
      if (holder && contains(this.owner.fn, holder))
        this.#add(node.right, {
          role: 'variable',
          name: getOriginalName(holder, module),
          holder,
          functionName: holder.name,
        });
    } else if (node.type === 'FunctionDeclaration' && node.id) {
      this.candidates.push({
        node,
        role: 'variable',
        name: getOriginalName(node.id, module),
        holder: node.id,
      });
    } else if (node.type === 'AssignmentPattern' && node.left.type === 'Identifier') {
      const name = getOriginalName(node.left, module);
      this.#add(node.right, { role: 'default', name, holder: node.left, functionName: node.left.name });
    } else if (node.type === 'ReturnStatement' && node.argument) {
      this.addReturnValue(node.argument);
    } else if (node.type === 'CallExpression') {
      const name = getCalleeName(node, module) ?? '';
      if (!isHookName(name) || BUILT_IN_HOOK.test(name)) return;
      const dependencies = node.arguments[1] && unwrap(node.arguments[1]);
      const memoInputs = dependencies?.type === 'ArrayExpression' ? dependencies.elements : [];
      for (const argument of MEMO_HOOK.test(name) ? memoInputs : node.arguments)
        if (argument) this.#add(argument, { role: 'argument', name });
    }
  }

  #addJsxProps({ openingElement, children }: Extract<Node, { type: 'JSXElement' }>): void {
    const type = openingElement.name;
    if (type.type === 'JSXNamespacedName' || (type.type === 'JSXIdentifier' && /^[a-z]/.test(type.name)))
      return;
    const addProp = (name: string, value: Node): void =>
      this.#add(value.type === 'JSXExpressionContainer' ? value.expression : value, {
        role: 'prop',
        name,
        functionName: name,
      });
    for (const attribute of openingElement.attributes) {
      if (attribute.type === 'JSXAttribute' && attribute.name.type === 'JSXIdentifier' && attribute.value)
        addProp(attribute.name.name, attribute.value);
    }
    // Several children arrive in an array that JSX itself creates.
    const content = children.filter((child) => child.type !== 'JSXText' || !/^\s*\n\s*$/.test(child.value));
    if (content.length === 1) addProp('children', content[0]);
  }

  #addProperties(object: Node, position: Pick<Position, 'role' | 'parent' | 'parentHolder'>): void {
    for (const property of object.type === 'ObjectExpression' ? object.properties : []) {
      if (property.type !== 'Property' || property.method || property.kind !== 'init') continue;
      const name = getStringKey(property.key, property.computed);
      // The array of several children is not written in the source.
      const isChildList =
        position.role === 'prop' && name === 'children' && property.value.type === 'ArrayExpression';
      if (name !== undefined && name !== '__proto__' && !isChildList)
        this.#add(property.value, { ...position, name, functionName: name });
    }
  }

  #add(expression: Node, position: Position): void {
    const node = unwrap(expression);
    if (position.role === 'prop' && IGNORED_PROPS.has(position.name)) return;
    if (node.type === 'ConditionalExpression' || node.type === 'LogicalExpression') {
      const branches =
        node.type === 'LogicalExpression' ? [node.left, node.right] : [node.consequent, node.alternate];
      for (const branch of branches) this.#add(branch, { ...position, functionName: undefined });
    } else if (CREATING_TYPES.has(node.type)) {
      this.candidates.push({ ...position, node });
      this.#addProperties(node, {
        role: 'property',
        parent: position.parent ?? node,
        parentHolder: position.holder ?? position.parentHolder,
      });
    }
  }
}

/** @param renderFunctions All of the module's. A nested one has its own candidates. */
export function findCandidates(
  owner: RenderFunction,
  renderFunctions: ReadonlySet<Node>,
  module: SourceModule,
): Candidate[] {
  const finder = new CandidateFinder(owner, module);
  const { fn } = owner;
  if (fn.body && fn.body.type !== 'BlockStatement') finder.addReturnValue(fn.body);
  walk(fn, (node) => {
    if (node === fn) return true;
    finder.visit(node);
    return !(isFunction(node) && renderFunctions.has(node));
  });
  return finder.candidates;
}
