import type { Node } from 'oxc-parser';
import { contains, hasOptionalLink, unwrap, walk } from '../../syntax.js';
import type { Cell } from '../cells/cell-resolver.js';
import type { FunctionBody } from '../function-body.js';

/**
 * Supplies the table and index expressions of a report without repeating a side effect: a variable is read again,
 * and any other expression is captured in a temporary where the program evaluates it.
 */
export class Operands {
  /** By captured expression, the name of its temporary. */
  readonly captured = new Map<Node, string>();
  /** By source text. Equal expressions share a temporary, because each one enlarges the stack frame. */
  readonly temporaries = new Map<string, string>();

  /** @param site The variable that holds the `TableSite`. */
  constructor(
    readonly body: FunctionBody,
    readonly site: string,
    readonly prefix: string,
  ) {}

  /**
   * For a report directly after `reportNode`. `isEvaluated` tells whether a node has certainly been evaluated by
   * then.
   */
  getExpressions(cell: Cell, reportNode: Node, isEvaluated: (node: Node) => boolean): string[] | undefined {
    const nodes = [cell.root, ...cell.steps.map((step) => step.key)];
    const texts = nodes.map((node) => {
      if (isPropertyName(node)) return `${this.site}.fieldTable`;
      if (isEvaluated(node)) return this.#getRereadExpression(node, reportNode) ?? node;
      return this.#mayBeUndeclared(node)
        ? undefined
        : (this.#getRereadExpression(node, reportNode) ?? this.#getPureExpression(node, reportNode));
    });
    if (texts.includes(undefined) || !canWrap(cell.root)) return undefined;
    return texts.map((text) => (typeof text === 'string' ? text : this.#captureInTemporary(text as Node)));
  }

  /** Whether `expression` reads a binding that may be in its temporal dead zone. */
  #mayBeUndeclared(expression: Node): boolean {
    const { scopes, fn } = this.body;
    let isLate = false;
    walk(expression, (node) => {
      const binding = scopes.getBinding(node);
      isLate ||= !!binding && /^(let|const|class)$/.test(binding.kind) && binding.identifier.start > fn.end;
    });
    return isLate;
  }

  #captureInTemporary(node: Node): string {
    const text = this.body.getText(node);
    const name = this.temporaries.get(text) ?? `${this.prefix}k${this.temporaries.size}`;
    this.temporaries.set(text, name);
    this.captured.set(node, name);
    return name;
  }

  #getRereadExpression(expression: Node, reportNode: Node): string | undefined {
    const node = unwrap(expression);
    const text = this.body.getText(node);
    if (node.type === 'ThisExpression' || (node.type === 'Literal' && !/[\n\r]/.test(text))) return text;
    const binding = this.body.scopes.getBinding(node);
    if (!binding || this.body.scopes.resolveName(binding.name, reportNode) !== binding) return undefined;
    const isLocal = this.body.getLocalBinding(node) !== undefined;
    if (isLocal && binding.identifier.start > reportNode.start) return undefined;
    const mayChange = (write: Node): boolean =>
      !isLocal ||
      (write.start > node.start && write.start < reportNode.end) ||
      !this.body.nodes.includes(write);
    // No code runs between a test and an index that it skipped.
    return node.start > reportNode.end || !binding.writes.some(mayChange) ? text : undefined;
  }

  /** Recomputes an index that a missing row short-circuited. Arithmetic on primitives has no side effects. */
  #getPureExpression(expression: Node, reportNode: Node): string | undefined {
    const guards: string[] = [];
    let isPlain = !/[\n\r]/.test(this.body.getText(expression));
    walk(expression, (node) => {
      if (node.type === 'Identifier') {
        const binding = this.body.scopes.getBinding(node);
        isPlain &&= !!binding && this.body.scopes.resolveName(node.name, reportNode) === binding;
        isPlain &&= !this.body.getLocalBinding(node) || (binding?.identifier.start ?? 0) < reportNode.start;
        guards.push(
          `(typeof ${node.name}=="number"||typeof ${node.name}=="string"||typeof ${node.name}=="boolean")`,
        );
      } else {
        isPlain &&= /^(Literal|Template|(Binary|Unary|Conditional|Parenthesized)Expression)/.test(node.type);
        isPlain &&= !('operator' in node && /^(in|instanceof|delete)$/.test(node.operator ?? ''));
      }
    });
    if (!isPlain) return undefined;
    const text = this.body.getText(expression);
    return unwrap(expression).type === 'Identifier'
      ? text
      : `${[...guards, '1'].join('&&')}?(${text}):void 0`;
  }
}

/** Whether `node` is the name in `object.name`, which is the root of a memo on each object. */
function isPropertyName(node: Node): boolean {
  return node.parent?.type === 'MemberExpression' && !node.parent.computed && node.parent.property === node;
}

/** Parentheses around a part of an optional chain would end its short circuit. */
export function canWrap(node: Node): boolean {
  const { parent } = node;
  const continuesChain =
    (parent?.type === 'MemberExpression' && parent.object === node && !parent.optional) ||
    (parent?.type === 'CallExpression' && parent.callee === node) ||
    parent?.type === 'TSNonNullExpression';
  return !continuesChain || !hasOptionalLink(node);
}

/** Whether evaluating `expression` always evaluates `part`. A `part` in an earlier statement counts as evaluated. */
export function isAlwaysEvaluated(part: Node, expression: Node): boolean {
  if (part.start >= expression.end) return false;
  const isInside = contains(expression, part);
  for (
    let node = part;
    node !== expression && node.parent && !node.type.endsWith('Statement');
    node = node.parent
  ) {
    const { parent } = node;
    if (!isInside && parent.type === 'VariableDeclarator') break;
    if (parent.type === 'LogicalExpression' && node === parent.right) return false;
    if (parent.type === 'ConditionalExpression' && node !== parent.test) return false;
    const isLink = parent.type === 'MemberExpression' || parent.type === 'CallExpression';
    // The object in `holder?.get(key)` is evaluated before the chain can short-circuit.
    if (isLink && node.start > parent.start && hasOptionalLink(parent)) return false;
  }
  return true;
}
