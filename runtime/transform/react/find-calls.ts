import type { CallExpression, Node } from 'oxc-parser';
import type { ReactApi } from '../../protocol/index.js';
import { getInnerExpression, getLastName, getPropertyName } from '../libraries/origin-resolver.js';
import { analyzeScopes, type Binding, type Scopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { findCalls, findEnclosingFunction, hasOptionalLink } from '../syntax.js';
import { findComponentFunction, findNameNode, isComponentExpression } from './components.js';
import { findPreactDefinitions } from './preact-definitions.js';

export interface ReactCall {
  api: ReactApi;
  call: CallExpression;
  /** The expression or import declaration whose export is called, if the source shows it. */
  provider: Node | undefined;
}

interface Export {
  name: string | undefined;
  provider?: Node | undefined;
}

/** They implement the hooks, or call them for their own purposes. */
export const FRAMEWORK_PACKAGES: Set<string | undefined> = new Set(['react', 'react-dom', 'preact']);
/** A wrapper of `memo`, such as `fastMemo`. */
const MEMO_HELPER_NAME = /^(?!use)\w+Memo$/;
/** Bounds the resolution of alias chains and cycles. */
const MAX_ALIAS_DEPTH = 8;

const callsByModule = new WeakMap<SourceModule, ReactCall[]>();

/** Returns the calls of `useMemo`, `useCallback` and `memo`. They are found by name, since many modules re-export them. */
export function findReactCalls(module: SourceModule): ReactCall[] {
  return callsByModule.getOrInsertComputed(module, () => {
    const scopes = analyzeScopes(module.program);
    const preactDefinitions = findPreactDefinitions(module);
    return findCalls(module.program).flatMap((call): ReactCall[] => {
      if (call.type !== 'CallExpression' || !hasReactArguments(call)) return [];
      const callee = getInnerExpression(call.callee);
      const { name, provider } = resolveExport(callee, scopes);
      const api =
        preactDefinitions.get(scopes.getBinding(callee)) ??
        toApi(name) ??
        toApi(findOriginalName(call, module, scopes)) ??
        (isMemoHelperCall(call, scopes) ? 'memo' : undefined);
      if (api === undefined || isFrameworkCode(call, module, preactDefinitions)) return [];
      const isPlausible =
        api === 'memo' ? mayBeReactMemo(call, provider, scopes) : findEnclosingFunction(call);
      return isPlausible ? [{ api, call, provider }] : [];
    });
  });
}

function toApi(name: string | undefined): ReactApi | undefined {
  return name === 'useMemo' || name === 'useCallback' || name === 'memo' ? name : undefined;
}

function hasReactArguments(call: CallExpression): boolean {
  const { length } = call.arguments;
  return (
    (length === 1 || length === 2) && call.arguments[0].type !== 'SpreadElement' && !hasOptionalLink(call)
  );
}

/** A minifier renames the exports of an ES module, such as Preact's, that another chunk imports. */
function findOriginalName(call: CallExpression, { file }: SourceModule, scopes: Scopes): string | undefined {
  if (!file.findOriginalName) return undefined;
  const callee = getInnerExpression(call.callee);
  // webpack writes `(0, module.name)(…)`.
  const isImported =
    callee.type === 'MemberExpression'
      ? callee !== call.callee
      : scopes.getBinding(callee)?.kind === 'import';
  return isImported ? file.findOriginalName(callee.start) : undefined;
}

function isMemoHelperCall(call: CallExpression, scopes: Scopes): boolean {
  return MEMO_HELPER_NAME.test(getLastName(call.callee) ?? '') && takesComponentFunction(call, scopes);
}

function takesComponentFunction(call: CallExpression, scopes: Scopes): boolean {
  const fn = findComponentFunction(call.arguments[0], scopes);
  return fn !== undefined && (isCapitalized(findNameNode(fn)) || isCapitalized(findNameNode(call)));
}

function isCapitalized(node: Node | undefined): boolean {
  return node !== undefined && /^\p{Lu}/u.test(getLastName(node) ?? '');
}

/** Many memoizers of plain functions are named `memo` too. The runtime checks the result of those that pass. */
function mayBeReactMemo(call: CallExpression, provider: Node | undefined, scopes: Scopes): boolean {
  const isOtherImport =
    provider?.type === 'ImportDeclaration' &&
    getLastName(call.callee)?.endsWith('emo') === true &&
    !/react/.test(provider.source.value);
  if (isOtherImport) return isCapitalized(call.arguments[0]) || takesComponentFunction(call, scopes);
  return isComponentExpression(call.arguments[0]);
}

/** In a bundle, React's `useMemo` calls its dispatcher's, and Preact's `useCallback` calls its `useMemo`. */
function isFrameworkCode(
  call: CallExpression,
  module: SourceModule,
  preactDefinitions: Map<Binding | undefined, ReactApi>,
): boolean {
  const fn = findEnclosingFunction(call);
  const nameNode = fn && findNameNode(fn);
  const scopes = analyzeScopes(module.program);
  if (
    nameNode &&
    (getLastName(nameNode) === getLastName(call.callee) || preactDefinitions.has(scopes.getBinding(nameNode)))
  )
    return true;
  const receiver =
    call.callee.type === 'MemberExpression' ? scopes.getBinding(call.callee.object) : undefined;
  if (
    fn?.params.length === 2 &&
    receiver?.kind === 'var' &&
    receiver.scope.node === fn &&
    scopes.getBinding(call.arguments[0])?.kind === 'parameter'
  )
    return true;
  return FRAMEWORK_PACKAGES.has(
    module.toOriginalSite({ dependency: module.file.dependency }, call).dependency,
  );
}

/** Follows imports, destructuring and aliases to the name under which a module exports `expression`. */
function resolveExport(expression: Node, scopes: Scopes, depth = 0): Export {
  const node = getInnerExpression(expression);
  if (node.type === 'MemberExpression')
    return { name: getPropertyName(node.property, node.computed), provider: node.object };
  if (node.type !== 'Identifier' || depth > MAX_ALIAS_DEPTH) return { name: undefined };
  const binding = scopes.getBinding(node);
  // An earlier classic script may have declared it.
  if (!binding) return { name: node.name };
  const { declaration, identifier, writes } = binding;
  if (declaration.type === 'ImportSpecifier')
    return { name: getPropertyName(declaration.imported, false), provider: declaration.parent ?? undefined };
  const isInitialized =
    binding.kind === 'parameter' || (declaration.type === 'VariableDeclarator' && declaration.init);
  if (writes.length !== (isInitialized ? 0 : 1)) return { name: undefined };
  const { parent } = isInitialized ? identifier : writes[0];
  if (parent?.type === 'Property' && parent.parent)
    return {
      name: getPropertyName(parent.key, parent.computed),
      provider: getAssignedValue(parent.parent.parent),
    };
  const value = getAssignedValue(parent);
  return value ? resolveExport(value, scopes, depth + 1) : { name: undefined };
}

function getAssignedValue(holder: Node | null | undefined): Node | undefined {
  if (holder?.type === 'VariableDeclarator') return holder.init ?? undefined;
  return holder?.type === 'AssignmentExpression' ? holder.right : undefined;
}
