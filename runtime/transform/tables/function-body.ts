import type { Node } from 'oxc-parser';
import type { Binding, Scopes } from '../scopes.js';
import {
  contains,
  type FunctionNode,
  findEnclosingFunction,
  getOutermostWrapper,
  isFunction,
  unwrap,
  walk,
} from '../syntax.js';

/** Queries on the statements and local variables of one function. */
export class FunctionBody {
  readonly body: Node;
  /** The nodes of `body` in source order, without the contents of nested functions and classes. */
  readonly nodes: Node[] = [];
  /** The function whose arguments identify a call: `fn`, or for a `new Promise` executor the enclosing function. */
  readonly owner: FunctionNode;

  constructor(
    readonly fn: FunctionNode,
    readonly scopes: Scopes,
    readonly code: string,
  ) {
    this.body = fn.body as Node;
    const { parent } = getOutermostWrapper(fn);
    const isExecutor = parent?.type === 'NewExpression' && this.getText(parent.callee) === 'Promise';
    const outer = isExecutor ? findEnclosingFunction(fn) : undefined;
    this.owner = outer?.body && contains(outer.body, fn) ? outer : fn;
    walk(this.body, (node) => {
      this.nodes.push(node);
      return !isFunction(node) && node.type !== 'ClassBody';
    });
  }

  getText(node: Node): string {
    return this.code.slice(node.start, node.end);
  }

  /** Returns the parameter or local variable that `node` refers to. */
  getLocalBinding(node: Node): Binding | undefined {
    const binding = this.scopes.getBinding(unwrap(node));
    const isOwnName = binding?.kind === 'function' && binding.declaration === this.owner;
    return binding && !isOwnName && contains(this.owner, binding.identifier) ? binding : undefined;
  }

  /**
   * Returns the expressions assigned to `binding`, in order. For a pattern or a loop variable, that is its source.
   */
  getAssignedValues(binding: Binding): Node[] {
    const { declaration } = binding;
    const values: Node[] = [];
    if (declaration.type === 'VariableDeclarator') {
      const loop = declaration.parent?.parent;
      const isLoop = loop?.type === 'ForOfStatement' || loop?.type === 'ForInStatement';
      const value = declaration.init ?? (isLoop ? loop.right : undefined);
      if (value) values.push(value);
    }
    for (const write of binding.writes) {
      const { parent } = getOutermostWrapper(write);
      if (parent?.type === 'AssignmentExpression') values.push(parent.right);
      else if (parent?.type === 'VariableDeclarator' && parent.init) values.push(parent.init);
    }
    return values;
  }

  /** Whether `test` accepts a node in `from`, or transitively in a value assigned to one of its local variables. */
  dependsOn(from: Node, test: (node: Node) => boolean, seen: Set<Binding> = new Set()): boolean {
    let isFound = false;
    walk(from, (node) => {
      isFound ||= test(node);
      const binding = node.type === 'Identifier' && !isFound ? this.getLocalBinding(node) : undefined;
      if (binding && !seen.has(binding)) {
        seen.add(binding);
        isFound = this.getAssignedValues(binding).some((value) => this.dependsOn(value, test, seen));
      }
      return !isFound;
    });
    return isFound;
  }

  /** Returns the parameters that `from` transitively depends on. */
  getParameterDependencies(from: Node): Set<Binding> {
    const found = new Set<Binding>();
    this.dependsOn(from, (node) => {
      const binding = node.type === 'Identifier' ? this.getLocalBinding(node) : undefined;
      if (binding?.kind === 'parameter' && binding.declaration === this.owner) found.add(binding);
      return false;
    });
    return found;
  }

  dependsOnArguments(node: Node): boolean {
    const isArguments = (candidate: Node): boolean =>
      candidate.type === 'Identifier' && candidate.name === 'arguments';
    return this.getParameterDependencies(node).size > 0 || this.dependsOn(node, isArguments);
  }

  /** Returns the returned expressions that end after the offset `from`. */
  getReturnValues(from: number = 0): Node[] {
    if (this.body.type !== 'BlockStatement') return [this.body];
    return this.nodes.flatMap((node) =>
      node.type === 'ReturnStatement' && node.argument && node.end > from ? [node.argument] : [],
    );
  }

  /** Returns the arguments of a call on a parameter: `done(null, value)`, `resolve(value)` or `res.json(value)`. */
  getCallbackArguments(node: Node): Node[] {
    const call = node.type === 'ExpressionStatement' ? unwrap(node.expression) : node;
    if (call.type !== 'CallExpression') return [];
    const callee = unwrap(call.callee);
    const isReply = callee.type === 'MemberExpression' && /\.(json|send|end)$/.test(this.getText(callee));
    return this.getLocalBinding(isReply ? callee.object : callee)?.declaration === this.fn
      ? call.arguments
      : [];
  }

  isInLoop(node: Node): boolean {
    for (let outer = node.parent; outer && outer !== this.fn; outer = outer.parent) {
      if (/^(For|While|DoWhile)/.test(outer.type)) return true;
    }
    return false;
  }
}
