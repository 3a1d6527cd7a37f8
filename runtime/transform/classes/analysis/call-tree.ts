import type { Node } from 'oxc-parser';
import type { FunctionNode } from '../../syntax.js';
import { type Access, parseAccess } from './accesses.js';
import type { CalleeResolver } from './callees.js';
import { getFunctionNodes } from './expressions.js';
import type { StateResolver } from './state.js';

/** A function as one call site runs it. */
export interface Frame {
  fn: FunctionNode;
  /** Absent for the method itself. */
  caller?: Step;
  args: Node[];
  /** By call or getter read in `fn`, the frames that it may run. */
  callees: Map<Node, Frame[]>;
}

/** A node in the context of a frame. */
export interface Step {
  node: Node;
  frame: Frame;
}

export type AccessStep = Access & Step;

const MAX_DEPTH = 5;
/** Bounds the analysis of a method that calls much of a bundle. */
const MAX_STEP_COUNT = 2000;
/** A longer function is the application's work, and no helper of a cache. */
export const MAX_HELPER_NODE_COUNT = 700;

/** The code that a method runs, with its helpers inlined. */
export class CallTree {
  readonly root: Frame;
  readonly steps: Step[] = [];
  readonly accesses: AccessStep[] = [];
  readonly state: StateResolver;

  /** @param scope The class or factory of the cache. */
  constructor(
    fn: FunctionNode,
    readonly resolver: CalleeResolver,
    readonly scope: Node[],
  ) {
    this.state = resolver.state;
    this.root = { fn, args: [], callees: new Map() };
    // Breadth first, so that the limit on steps drops the most distant helpers.
    const frames = [this.root];
    for (const frame of frames) {
      if (this.steps.length > MAX_STEP_COUNT) break;
      frames.push(...this.#expandFrame(frame));
    }
  }

  #expandFrame(frame: Frame): Frame[] {
    const stack = getCallStack({ node: frame.fn, frame }).map((step) => step.frame.fn);
    for (const node of getFunctionNodes(frame.fn)) {
      const step = { node, frame };
      this.steps.push(step);
      const access = parseAccess(node, this.state);
      if (access) this.accesses.push({ ...access, frame });
      if (node.type !== 'CallExpression' && node.type !== 'MemberExpression') continue;
      if (access || stack.length > MAX_DEPTH || (node.type === 'CallExpression' && this.state.resolve(node)))
        continue;
      const { callees, args } = this.resolver.resolve(node, this.scope);
      const frames = callees
        .filter((fn) => !stack.includes(fn) && getFunctionNodes(fn).length <= MAX_HELPER_NODE_COUNT)
        .map((fn) => ({ fn, caller: step, args, callees: new Map() }));
      if (frames.length > 0) frame.callees.set(node, frames);
    }
    return [...frame.callees.values()].flat();
  }
}

/** Returns `step`, followed by the calls that lead to it, innermost first. */
export function getCallStack(step: Step): Step[] {
  return step.frame.caller ? [step, ...getCallStack(step.frame.caller)] : [step];
}
