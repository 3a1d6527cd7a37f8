// Finds the comparison of a size with a limit that decides whether an entry is removed.

import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName } from '../../libraries/origin-resolver.js';
import { parseAccess } from './accesses.js';
import type { Step } from './call-tree.js';
import { type Counters, getCounterName } from './counters.js';
import type { DataFlow } from './data-flow.js';
import { getNumber } from './expressions.js';
import { getGuards } from './guards.js';
import type { StateVariable } from './state.js';

export interface SizeLimit {
  /** Absent if the limit is neither state nor a literal. */
  capacity?: StateVariable | number;
  /** The capacity is multiplied by this. */
  factor?: number;
  isWeight: boolean;
}

type Term =
  | {
      type: 'size';
      isWeight: boolean;
      isCounter: boolean;
      variable?: StateVariable;
      container?: StateVariable;
    }
  | { type: 'state'; variable: StateVariable; factor?: number }
  | { type: 'number'; value: number }
  | { type: 'unknown' | 'loop-index' };

const SIZE_NAME = /^[_#]*(size|length|len|count|getSize|getLength|getCount)_?$/;

/** Reads the size limits in the conditions of one call tree. */
export class SizeLimitFinder {
  constructor(
    readonly flow: DataFlow,
    readonly counters: Counters,
  ) {}

  /** Returns the limits that guard `removal`, innermost first. */
  findLimits(removal: Step): SizeLimit[] {
    const seen = new Set<Node>();
    return getGuards(removal).flatMap((guard) => this.#parseCondition(guard, seen));
  }

  #parseCondition(condition: Step, seen: Set<Node>): SizeLimit[] {
    return this.flow.expand(condition, seen).flatMap(({ node, frame }) => {
      if (node.type === 'UnaryExpression' && node.operator === '!')
        return this.#parseCondition({ node: node.argument, frame }, seen);
      if (node.type !== 'BinaryExpression' || !/^([<>]=?|[!=]==?|-)$/.test(node.operator)) return [];
      const terms = [node.left, node.right].flatMap((side) =>
        this.#parseTerms({ node: side, frame }, new Set()),
      );
      return toSizeLimit(terms) ?? [];
    });
  }

  #parseTerms({ node: expression, frame }: Step, seen: Set<Node>): Term[] {
    const node = getInnerExpression(expression);
    if (seen.has(node)) return [];
    seen.add(node);
    const parse = (next: Node): Term[] => this.#parseTerms({ node: next, frame }, seen);
    const { state } = this.flow.tree;
    const value = getNumber(node);
    if (value !== undefined) return [{ type: 'number', value }];
    if (node.type === 'UpdateExpression') return parse(node.argument);
    if (node.type === 'AssignmentExpression') return parse(node.left);
    if (node.type === 'BinaryExpression' && /^[+-]$/.test(node.operator))
      return [node.left, node.right].flatMap(parse);
    if (node.type === 'BinaryExpression' && node.operator === '*') {
      const factor = getNumber(node.right) ?? getNumber(node.left);
      const [term] = [node.left, node.right].flatMap(parse).filter(({ type }) => type !== 'number');
      return [term?.type === 'state' && factor ? { ...term, factor } : { type: 'unknown' }];
    }
    const variable = state.resolve(node);
    const isWeight =
      variable &&
      (this.counters.get(variable) ?? this.counters.get(getCounterName(variable, !!variable.parent)));
    if (isWeight !== undefined) return [{ type: 'size', isWeight, isCounter: true, variable }];
    const binding = state.scopes.getBinding(node);
    const definitions = this.flow.getDefinitions({ node, frame });
    if (
      binding?.writes.some(({ parent }) => parent?.type === 'UpdateExpression') &&
      definitions?.every((step) => getNumber(step.node) !== undefined)
    )
      return [{ type: 'loop-index' }];
    if (!variable && definitions?.length) return definitions.flatMap((step) => this.#parseTerms(step, seen));
    const member = node.type === 'CallExpression' ? getInnerExpression(node.callee) : node;
    if (definitions?.length && variable && SIZE_NAME.test(variable.name))
      return definitions.flatMap((step) => this.#parseTerms(step, seen));
    if (member.type === 'MemberExpression' && SIZE_NAME.test(getLastName(member) ?? '')) {
      const container = state.resolve(member.object);
      const isOwnField = !container && state.owners.resolveSelf(member.object);
      // The length of an argument or of one entry's list is not the size of the cache.
      const isChained = parseAccess(getInnerExpression(member.object), state)?.kind === 'write';
      if (isChained || (!isOwnField && this.flow.getSources({ node: member.object, frame }).size === 0))
        return [{ type: 'size', isWeight: false, isCounter: false, variable, container }];
    }
    if (variable) return [{ type: 'state', variable }];
    // `Math.max(0, size - limit)`.
    const isClamp =
      node.type === 'CallExpression' && /^(max|min|floor|ceil)$/.test(getLastName(node.callee) ?? '');
    const operands = isClamp ? node.arguments.flatMap(parse).filter(({ type }) => type !== 'number') : [];
    // In `Math.max(1, limit)` the operand is not the limit's value.
    return operands.some(({ type }) => type === 'size') ? operands : [{ type: 'unknown' }];
  }
}

function toSizeLimit(terms: Term[]): SizeLimit | undefined {
  const sizes = terms.filter((term) => term.type === 'size');
  if (sizes.length === 0) return undefined;
  const isWeight = sizes.some((size) => size.isWeight);
  const limits = terms.filter((term) => term.type === 'state');
  if (limits.length === 1) return { capacity: limits[0].variable, factor: limits[0].factor, isWeight };
  if (limits.length > 1) return { isWeight };
  // In `map.size > options.size`, the second operand is the limit.
  const option =
    sizes.length === 2 && sizes.find(({ container }) => /opt|conf|setting/i.test(container?.name ?? ''));
  if (option) return { capacity: option.variable, isWeight };
  if (terms.some(({ type }) => type === 'loop-index')) return undefined;
  if (terms.some(({ type }) => type === 'unknown'))
    return sizes.every(({ isCounter }) => isCounter) && !isWeight ? undefined : { isWeight };
  const capacity = Math.max(0, ...terms.map((term) => (term.type === 'number' ? term.value : 0)));
  if (capacity > 1) return { capacity, isWeight };
  // A counter of the remaining capacity is compared with 0.
  return sizes.some(
    ({ variable, isCounter }) =>
      isCounter && /cap|remain|free|avail|left|limit|max/i.test(variable?.name ?? ''),
  )
    ? { isWeight }
    : undefined;
}
