// Makes a function report the start and the end of each call, from its own frame. With `s` its site, `c` its call and
// `t` a temporary:
//
//   function f(n) { var c = typeof s == "object" && START, t; try {
//     return (t = (n + 1), c && c.recordReturn(t, 4), t);
//   } finally { c && c.exit() } }
//
// A `catch` that rethrows would move the line that Node and debuggers report for the exception. The error is
// therefore known only from the function's own `throw` statements, or from a watched call under it.
// The `typeof s` tests let the function's source text run where `s` is not declared, as in a worker.

import type { Node } from 'oxc-parser';
import type { SourceModule } from './source-module.js';
import { type FunctionNode, isFunction, unwrap } from './syntax.js';
import { getResourceScope } from './try-block.js';

interface Span {
  start: number;
  end: number;
}

interface RewrittenFunction {
  fn: FunctionNode;
  body: Node;
  /** The nodes of `body`, without the contents of nested functions. */
  nodes: Node[];
}

export class CallRewriter {
  protected readonly call: string;
  protected readonly value: string;
  readonly #target: RewrittenFunction;
  /** Of two wraps around the same span, the earlier is the outer. */
  readonly #wraps: [Span, string, string][] = [];
  readonly #wrappedNodes: Node[] = [];
  /** The `await using` declarations. */
  readonly #disposals: Node[] = [];
  /** A `finally` block or a disposer may run after a `return`. */
  readonly #hasFinalizer: boolean;

  /** @param name The variable that holds the site, and the prefix of the inserted local variables. */
  constructor(
    readonly module: SourceModule,
    target: RewrittenFunction,
    readonly name: string,
  ) {
    this.#target = target;
    this.call = `${name}c`;
    this.value = `${name}t`;
    this.#hasFinalizer = target.nodes.some(
      (node) =>
        (node.type === 'TryStatement' && node.finalizer) ||
        (node.type === 'VariableDeclaration' && node.kind.endsWith('using')),
    );
  }

  protected wrap(node: Node, before: string, after: string, end: number = node.end): void {
    this.#wraps.push([{ start: node.start, end }, before, after]);
    this.#wrappedNodes.push(node);
  }

  /** Evaluates `report` after `node`, and preserves the value of `node`. */
  protected reportAfter(node: Node, report: string, end?: number): void {
    this.wrap(node, `(${this.value}=${getOpeningParenthesis(node)}`, `),${report},${this.value})`, end);
  }

  #createReturnReport(value: string, offset: number): string {
    const operands = `${value},${this.module.getLocation(offset).line}`;
    const call = this.call;
    return this.#hasFinalizer
      ? `${call}&&(${call}.completion=[${operands}])`
      : `${call}&&${call}.recordReturn(${operands})`;
  }

  /** A `finally` block keeps the pending completion only if it ends normally. */
  #reportFinalizer(block: Node): void {
    const call = this.call;
    const saved = `${this.name}p`;
    const before = `{let ${saved}=${call}&&${call}.completion;${call}&&(${call}.completion=void 0);`;
    this.#wraps.push([block, before, `${call}&&(${call}.completion=${saved})}`]);
  }

  reportExits(): void {
    const { body, nodes } = this.#target;
    if (body.type !== 'BlockStatement')
      this.reportAfter(body, this.#createReturnReport(this.value, body.start));
    const awaitReport = `${this.call}&&${this.call}.recordAwait()`;
    for (const node of nodes) {
      if (node.type === 'AwaitExpression') this.reportAfter(node.argument, awaitReport);
      else if (node.type === 'ForOfStatement' && node.await) this.reportAfter(node.right, awaitReport);
      else if (node.type === 'VariableDeclaration' && node.kind === 'await using') this.#disposals.push(node);
      else if (node.type === 'TryStatement' && node.finalizer) this.#reportFinalizer(node.finalizer);
      else if (node.type === 'ThrowStatement' && !hasEnclosingCatch(node, body)) {
        this.reportAfter(node.argument, `${this.call}&&(${this.call}.completion=[${this.value}])`);
      } else if (node.type !== 'ReturnStatement') continue;
      else if (node.argument)
        this.reportAfter(node.argument, this.#createReturnReport(this.value, node.start));
      else this.#wraps.push([node, `{${this.#createReturnReport('void 0', node.start)};`, '}']);
    }
  }

  /**
   * Wraps the body, and applies the collected edits to the module.
   *
   * @param start An expression for the call's recorder, or a falsy value if the call is not watched.
   * @param variables Further local variables to declare.
   */
  applyEdits(start: string, variables: string[] = []): void {
    const { name, call } = this;
    const { body, fn } = this.#target;
    const begin = `var ${call}=typeof ${name}=="object"&&${start},${[this.value, ...variables]};try{`;
    // A rejection is reported at the error's own stack, so an async function can rethrow.
    const rethrow = fn.async
      ? `catch(${name}e){${call}&&(${call}.completion=[${name}e]);throw ${name}e}`
      : '';
    // On a stack overflow `exit` itself may throw, and must not replace the function's error.
    const end = `}${rethrow}finally{if(${call})try{${call}.exit()}catch{}}`;
    const last = body.type === 'BlockStatement' ? `;${this.#createReturnReport('void 0', body.end - 1)}` : '';
    this.module.wrapBody(body, begin, `${last}${end}`);
    for (const declaration of this.#disposals) this.#reportDisposal(declaration);
    this.applyWraps();
  }

  protected applyWraps(): void {
    for (const node of this.#wrappedNodes) this.module.separateStatement(node);
    for (const wrap of this.#wraps) this.module.wrap(...wrap);
  }

  /** The function suspends wherever it leaves the scope of an `await using` declaration. */
  #reportDisposal(declaration: Node): void {
    const report = `${this.call}&&${this.call}.recordAwait()`;
    const statements = getResourceScope(declaration) ?? [];
    const [first, last] = [statements[0], statements.at(-1)];
    if (last) this.module.wrapOutermost({ start: first.start, end: last.end }, 'try{', `}finally{${report}}`);
    else this.module.wrapOutermost(declaration, '', `;${report};`);
  }
}

function hasEnclosingCatch(statement: Node, body: Node): boolean {
  for (let node = statement; node.parent && node !== body; node = node.parent) {
    if (node.parent.type === 'TryStatement' && node.parent.block === node && node.parent.handler) return true;
  }
  return false;
}

export function isAnonymousDefinition(node: Node): boolean {
  const inner = unwrap(node);
  return (isFunction(inner) || inner.type === 'ClassExpression') && !inner.id;
}

/** The comma operator keeps an anonymous function from taking the name of the temporary. */
export function getOpeningParenthesis(node: Node): string {
  return isAnonymousDefinition(node) ? '(0,' : '(';
}
