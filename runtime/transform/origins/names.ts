import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName } from '../libraries/origin-resolver.js';
import type { SourceModule } from '../source-module.js';
import type { Identifier } from '../syntax.js';

const HOOK_NAME = /^use(?:[A-Z\d]|$)/;
const ELEMENT_FACTORY_NAME = /^_?(?:jsxs?|jsxDEV|createElement|h)\d*$/;

export const isHookName = (name: string | undefined): boolean => HOOK_NAME.test(name ?? '');

/** Returns the name that `identifier` had before it was minified. */
export function getOriginalName({ name, start }: Identifier, { file }: SourceModule): string {
  return file.findOriginalName?.(start) ?? name;
}

/** Returns `f` for a call of `f`, `a.f` or `(0, a.f)`, and undefined for any other node. */
export function getCalleeName(node: Node, module: SourceModule): string | undefined {
  if (node.type !== 'CallExpression') return undefined;
  const callee = getInnerExpression(node.callee);
  return callee.type === 'Identifier' ? getOriginalName(callee, module) : getLastName(callee);
}

/** Whether `node` is JSX, or the call that JSX compiles to. */
export function isElement(node: Node, module: SourceModule): boolean {
  return (
    node.type === 'JSXElement' ||
    node.type === 'JSXFragment' ||
    ELEMENT_FACTORY_NAME.test(getCalleeName(node, module) ?? '')
  );
}
