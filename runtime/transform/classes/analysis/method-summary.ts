import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName } from '../../libraries/origin-resolver.js';
import type { FunctionNode } from '../../syntax.js';
import type { Access } from './accesses.js';
import type { AccessStep, CallTree, Step } from './call-tree.js';
import { DataFlow, type Source } from './data-flow.js';
import { getReturnValues, isNullish } from './expressions.js';
import type { StateVariable } from './state.js';

const MUTATING_METHOD =
  /^(push|unshift|splice|pop|shift|add|delete|set|sort|copyWithin)$|move|remove|insert|append|prepend|touch|promote|bump|refresh|detach|unlink|attach|(add|push|to)[A-Z_]/;

/** What one function of a possible cache does, with its helpers. */
export class MethodSummary {
  readonly fn: FunctionNode;
  readonly flow: DataFlow;
  /** The expressions that it may return, other than null and undefined. */
  readonly results: Step[];
  readonly resultSources: Set<Source>;

  /** @param isPublic Code outside the cache can call it. */
  constructor(
    readonly tree: CallTree,
    readonly name: string,
    readonly isPublic: boolean,
  ) {
    const frame = tree.root;
    this.fn = frame.fn;
    this.flow = new DataFlow(tree);
    const returned = getReturnValues(this.fn).map((node) => ({ node, frame }));
    this.results = returned.flatMap((step) => this.flow.expand(step)).filter(({ node }) => !isNullish(node));
    this.resultSources = new Set(returned.flatMap((step) => [...this.flow.getSources(step)]));
  }

  getAccesses(stores: StateVariable[], ...kinds: Access['kind'][]): AccessStep[] {
    return this.tree.accesses.filter(({ store, kind }) => stores.includes(store) && kinds.includes(kind));
  }

  /** Returns the accesses whose key derives from the first argument. */
  getKeyedAccesses(stores: StateVariable[], ...kinds: Access['kind'][]): AccessStep[] {
    return this.getAccesses(stores, ...kinds).filter(({ key, frame }) => {
      const sources = this.flow.getSources({ node: key as Node, frame });
      return sources.has('key') || stores.some((store) => sources.has(store));
    });
  }

  getValueSources({ value, frame }: AccessStep): Set<Source> {
    return value ? this.flow.getSources({ node: value, frame }) : new Set();
  }

  /** Returns the removals of other entries than that of the first argument, and the resets. */
  getTrims(stores: StateVariable[]): AccessStep[] {
    return this.getAccesses(stores, 'remove', 'reset').filter(
      ({ key, frame }) => !key || this.flow.mayBeOtherKey({ node: key, frame }),
    );
  }

  /** Whether a later argument than the key is assigned to an entry or a field. */
  get storesValue(): boolean {
    const isValue = (node: Node, { frame }: Step): boolean =>
      this.flow.getSources({ node, frame }).has('value');
    return (
      this.tree.accesses.some(
        (access) => access.kind === 'write' && access.value && isValue(access.value, access),
      ) ||
      this.getPropertyAssignments().some(
        (step) => step.node.type === 'AssignmentExpression' && isValue(step.node.right, step),
      )
    );
  }

  getPropertyAssignments(): Step[] {
    return this.tree.steps.filter(({ node }) => {
      const target =
        node.type === 'AssignmentExpression'
          ? node.left
          : node.type === 'UpdateExpression'
            ? node.argument
            : undefined;
      return target && getInnerExpression(target).type === 'MemberExpression';
    });
  }

  /** Returns the calls that may reorder a collection, such as `keys.splice(…)` or an imported list's `moveToFront(node)`. */
  getMutatingCalls(): Step[] {
    const { state } = this.tree;
    return this.tree.steps.filter(({ node, frame }) => {
      if (node.type !== 'CallExpression' || frame.callees.has(node)) return false;
      const callee = getInnerExpression(node.callee);
      if (callee.type !== 'MemberExpression' || !MUTATING_METHOD.test(getLastName(callee) ?? ''))
        return false;
      const isOnEntry = [...this.flow.getSources({ node: callee.object, frame })].some(
        (source) => typeof source === 'object',
      );
      return !!(state.resolve(callee.object) ?? state.owners.resolveSelf(callee.object)) || isOnEntry;
    });
  }

  /** Whether it assigns or mutates any state. */
  get changesState(): boolean {
    const isReset = this.tree.accesses.some(({ kind }) => kind !== 'read' && kind !== 'test');
    return isReset || this.getPropertyAssignments().length > 0 || this.getMutatingCalls().length > 0;
  }
}
