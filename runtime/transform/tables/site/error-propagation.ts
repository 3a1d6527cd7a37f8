import type { Node } from 'oxc-parser';
import type { Scopes } from '../../scopes.js';
import { isFunction, unwrap, walk } from '../../syntax.js';
import { resolveCallee } from '../function-name.js';

/** Built-in functions that never catch an exception, whether or not they take a callback. */
const NON_CATCHING_CALLEE =
  /^(Math|JSON|Object|Number|Array)\.|^(String|Number|BigInt|parseInt|Array|Map|Set|\w*Error)$|\.(get|set|has|hasOwnProperty|join|toString|slice|substring|fill|charAt|charCodeAt|push|concat|map|flatMap|filter|reduce|forEach|some|every)$/;

/**
 * Whether an exception from any watched call under `fn` also exits `fn`: neither `fn` nor a function that it calls
 * can catch or replace one. The runtime then knows the error of `fn` without a `catch` clause of its own.
 */
export function propagatesErrors(
  fn: Node,
  scopes: Scopes,
  code: string,
  visited: Set<Node> = new Set(),
): boolean {
  if (visited.has(fn)) return true;
  visited.add(fn);
  const isSafeFunction = (reference: Node): boolean => {
    const target = resolveCallee(reference, scopes);
    const isReassigned = Boolean(scopes.getBinding(reference)?.writes.length);
    return isFunction(target) && !isReassigned && propagatesErrors(target, scopes, code, visited);
  };
  let propagates = true;
  walk(fn, (node) => {
    if (node.type === 'CallExpression' || node.type === 'NewExpression') {
      const callee = unwrap(node.callee);
      propagates &&= isSafeFunction(callee) || NON_CATCHING_CALLEE.test(code.slice(callee.start, callee.end));
      // A named callback, as in `items.map(helper)`.
      const callbacks = node.arguments.filter((argument) => isFunction(resolveCallee(argument, scopes)));
      propagates &&= callbacks.every(isSafeFunction);
    } else if (isFunction(node)) propagates &&= !node.async;
    else if (node.type === 'VariableDeclaration') propagates &&= !node.kind.endsWith('using');
    else propagates &&= node.type !== 'TryStatement' && node.type !== 'TaggedTemplateExpression';
    return propagates;
  });
  return propagates;
}
