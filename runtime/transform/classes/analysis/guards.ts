import type { Node } from 'oxc-parser';
import { isFunction, walk } from '../../syntax.js';
import { getCallStack, type Step } from './call-tree.js';

const EXITS = /^(Return|Break|Continue)Statement$/;

/** Returns the conditions under which `step` runs, in its own function and in its callers. */
export function getGuards(step: Step): Step[] {
  return getCallStack(step).flatMap(({ node: start, frame }) => {
    const tests: Node[] = [];
    for (let node = start; node !== frame.fn && node.parent; node = node.parent) {
      const { parent } = node;
      if ('test' in parent && parent.test && parent.test !== node) tests.push(parent.test);
      else if (parent.type === 'LogicalExpression' && parent.right === node) tests.push(parent.left);
      else if (parent.type === 'BlockStatement') {
        for (const earlier of parent.body.slice(0, parent.body.indexOf(node as never)))
          if (earlier.type === 'IfStatement' && hasExit(earlier)) tests.push(earlier.test);
      }
    }
    return tests.map((node) => ({ node, frame }));
  });
}

function hasExit(statement: Node): boolean {
  let isFound = false;
  walk(statement, (node) => {
    isFound ||= EXITS.test(node.type);
    return !isFunction(node);
  });
  return isFound;
}
