import type { Node } from 'oxc-parser';
import { analyzeScopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { type FunctionNode, getOutermostWrapper, getStringKey, walk } from '../syntax.js';
import { getCalleeName, getOriginalName, isElement, isHookName } from './names.js';

/** A function that React runs on each render. */
export interface RenderFunction {
  fn: FunctionNode;
  name: string;
  kind: 'component' | 'hook' | 'class';
}

const COMPONENT_NAME = /^[A-Z]/;
/** In a script with no source map, a name this short says nothing about a function. */
const MAX_MINIFIED_NAME_LENGTH = 2;

function findClassName(method: Node, module: SourceModule): string {
  const type = method.parent?.parent as Node & { id: Node | null };
  const id = type.id ?? (type.parent?.type === 'VariableDeclarator' ? type.parent.id : undefined);
  return id?.type === 'Identifier' ? getOriginalName(id, module) : 'Component';
}

/** Returns the name of `fn`, or of the variable that holds it or `memo(forwardRef(fn))`. */
function findName(fn: FunctionNode, module: SourceModule): string | undefined {
  if (fn.id) return getOriginalName(fn.id, module);
  let holder = getOutermostWrapper(fn).parent;
  while (holder && /memo$|forwardRef|observer/i.test(getCalleeName(holder, module) ?? ''))
    holder = isHookName(getCalleeName(holder, module)) ? undefined : getOutermostWrapper(holder).parent;
  if (holder?.type === 'ExportDefaultDeclaration') return 'Default';
  const id =
    holder?.type === 'VariableDeclarator'
      ? holder.id
      : holder?.type === 'AssignmentExpression'
        ? holder.left
        : undefined;
  return id?.type === 'Identifier' ? getOriginalName(id, module) : undefined;
}

function rendersOrCallsHook(fn: FunctionNode, module: SourceModule): boolean {
  let isFound = false;
  walk(fn, (node) => {
    isFound ||= isElement(node, module) || isHookName(getCalleeName(node, module));
    return !isFound;
  });
  return isFound;
}

/** The React Compiler starts each function that it has memoized with `const $ = _c(size)`. */
function isCompilerOutput({ body }: FunctionNode, module: SourceModule): boolean {
  const first =
    body?.type === 'BlockStatement'
      ? body.body.find(({ type }) => type === 'VariableDeclaration')
      : undefined;
  const call = first?.type === 'VariableDeclaration' ? first.declarations[0].init : undefined;
  return (
    call?.type === 'CallExpression' &&
    call.arguments[0]?.type === 'Literal' &&
    /^_?c\d*$/.test(getCalleeName(call, module) ?? '')
  );
}

function describeFunction(fn: FunctionNode, module: SourceModule): RenderFunction | undefined {
  if (fn.async || fn.generator || !fn.body) return undefined;
  const { parent } = fn;
  if (parent?.type === 'MethodDefinition') {
    const isRender = getStringKey(parent.key, parent.computed) === 'render';
    return isRender ? { fn, name: findClassName(parent, module), kind: 'class' } : undefined;
  }
  const name = findName(fn, module);
  const mayBeMinified = module.file.globalScript && !module.file.findOriginalName;
  if (name === undefined || (mayBeMinified && name.length <= MAX_MINIFIED_NAME_LENGTH)) return undefined;
  if (isHookName(name)) return { fn, name, kind: 'hook' };
  return COMPONENT_NAME.test(name) ? { fn, name, kind: 'component' } : undefined;
}

/** Returns the application's components, custom hooks and `render` methods. A bundle also has those of its dependencies. */
export function findRenderFunctions(module: SourceModule): RenderFunction[] {
  return analyzeScopes(module.program).functions.flatMap((fn) => {
    const found = describeFunction(fn as FunctionNode, module);
    if (!found || module.toOriginalSite({ dependency: module.file.dependency }, fn).dependency) return [];
    if (isCompilerOutput(found.fn, module)) return [];
    return found.kind === 'hook' || rendersOrCallsHook(found.fn, module) ? found : [];
  });
}
