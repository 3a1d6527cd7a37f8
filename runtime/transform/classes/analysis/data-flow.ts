// A flow-insensitive analysis of where the values in a call tree come from.

import type { Node } from 'oxc-parser';
import { getInnerExpression } from '../../libraries/origin-resolver.js';
import type { Binding } from '../../scopes.js';
import { contains, forEachChild, isFunction } from '../../syntax.js';
import { parseAccess } from './accesses.js';
import type { CallTree, Frame, Step } from './call-tree.js';
import {
  getAlternatives,
  getAssignedValues,
  getNumber,
  getParameters,
  getReturnValues,
  isNullish,
} from './expressions.js';
import type { StateVariable } from './state.js';

/**
 * `key` is the method's first argument, and `value` any later one. `computed` is the result of an unknown function of
 * the key, or of a function argument. A store stands for its entry under the key.
 */
export type Source = 'key' | 'value' | 'computed' | StateVariable;

export class DataFlow {
  readonly #sourcesByFrame = new Map<Frame, Map<Binding, Set<Source>>>();

  constructor(readonly tree: CallTree) {}

  getSources({ node, frame }: Step): Set<Source> {
    const sources = new Set<Source>();
    this.#collectSources(node, frame, sources);
    return sources;
  }

  /** Returns the values of a local variable or a helper's parameter, the results of a helper, or its receiver. */
  getDefinitions({ node, frame }: Step): Step[] | undefined {
    const callees = frame.callees.get(node);
    if (callees)
      return callees.flatMap((callee) =>
        getReturnValues(callee.fn).map((value) => ({ node: value, frame: callee })),
      );
    if (node.type === 'ThisExpression') return getReceiver(frame);
    const binding = this.#getLocalBinding(node, frame);
    if (!binding) return undefined;
    const values = getAssignedValues(binding).map((value) => ({ node: value, frame }));
    const argument = frame.args[getParameterIndex(binding, frame)];
    return frame.caller && argument ? [{ node: argument, frame: frame.caller.frame }, ...values] : values;
  }

  /** Returns the expressions that `step` may evaluate to, through local variables and helpers. */
  expand(step: Step, seen: Set<Node> = new Set()): Step[] {
    return getAlternatives(step.node).flatMap((node) => {
      if (seen.has(node)) return [];
      seen.add(node);
      const definitions = this.getDefinitions({ node, frame: step.frame });
      return definitions?.length
        ? definitions.flatMap((next) => this.expand(next, seen))
        : [{ node, frame: step.frame }];
    });
  }

  /** Whether `step` may be the key of another entry than the one that the method was called for. */
  mayBeOtherKey(step: Step, seen: Set<Node> = new Set()): boolean {
    return this.expand(step, seen).some(({ node, frame }) => {
      if (isNullish(node) || node.type === 'Literal') return false;
      const key = parseAccess(node, this.tree.state)?.key;
      // `keys[slot]` is another key if the slot may be another entry's.
      if (key && this.mayBeOtherKey({ node: key, frame }, seen)) return true;
      const isProperty = node.type === 'MemberExpression' && !key;
      return isProperty
        ? this.mayBeOtherKey({ node: node.object, frame }, seen)
        : this.getSources({ node, frame }).size === 0;
    });
  }

  #getLocalBinding(node: Node, frame: Frame): Binding | undefined {
    const binding = this.tree.state.scopes.getBinding(node);
    return binding && contains(frame.fn, binding.scope.node) ? binding : undefined;
  }

  #collectSources(expression: Node, frame: Frame, sources: Set<Source>): void {
    const node = getInnerExpression(expression);
    const collect = (next: Node): void => this.#collectSources(next, frame, sources);
    if (isFunction(node)) return;
    const binding = this.#getLocalBinding(node, frame);
    if (binding) {
      for (const source of this.#getBindingSources(binding, { node, frame })) sources.add(source);
      return;
    }
    const access = parseAccess(node, this.tree.state);
    if (access?.key && (access.kind === 'read' || access.kind === 'test')) {
      const keySources = this.getSources({ node: access.key, frame });
      if (access.kind === 'read')
        for (const source of keySources.has('key') ? [access.store] : keySources) sources.add(source);
    } else if (frame.callees.has(node) || node.type === 'ThisExpression') {
      for (const result of this.getDefinitions({ node, frame }) ?? [])
        this.#collectSources(result.node, result.frame, sources);
    } else if (node.type === 'ConditionalExpression') [node.consequent, node.alternate].forEach(collect);
    else if (node.type === 'AssignmentExpression') collect(node.right);
    else if (
      node.type === 'MemberExpression' &&
      node.object.type === 'Identifier' &&
      node.object.name === 'arguments'
    ) {
      // A lowered default parameter.
      const index = getNumber(node.property);
      if (index !== undefined && !frame.caller) sources.add(index === 0 ? 'key' : 'value');
    } else if (node.type === 'CallExpression') {
      const own = new Set<Source>();
      forEachChild(node, (child) => this.#collectSources(child, frame, own));
      if (
        own.has('key') ||
        (node.callee.type === 'Identifier' && this.getSources({ node: node.callee, frame }).has('value'))
      )
        own.add('computed');
      for (const source of own) sources.add(source);
    } else forEachChild(node, collect);
  }

  #getBindingSources(binding: Binding, use: Step): Set<Source> {
    const known = this.#sourcesByFrame.getOrInsertComputed(use.frame, () => new Map());
    let sources = known.get(binding);
    if (sources) return sources;
    sources = new Set();
    known.set(binding, sources);
    const index = use.frame.caller ? -1 : getParameterIndex(binding, use.frame);
    if (index === 0) sources.add('key');
    if (index > 0 || (index === 0 && binding.identifier.parent?.type === 'RestElement')) sources.add('value');
    for (const { node, frame } of this.getDefinitions(use) ?? []) this.#collectSources(node, frame, sources);
    return sources;
  }
}

function getParameterIndex(binding: Binding, { fn }: Frame): number {
  return getParameters(fn).findIndex((parameter) => contains(parameter, binding.identifier));
}

/** Returns `node` for the frame of `node.unlink()`. */
function getReceiver({ caller }: Frame): Step[] | undefined {
  const callee = caller?.node.type === 'CallExpression' ? getInnerExpression(caller.node.callee) : undefined;
  return caller && callee?.type === 'MemberExpression'
    ? [{ node: callee.object, frame: caller.frame }]
    : undefined;
}
