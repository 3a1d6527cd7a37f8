// Marks the values that the application's components and custom hooks create, so that a memo's miss can be traced to
// the expression at fault. `{ page }` becomes `marker("List.filter", { page }, page)`, which returns the same object.

import type { Node } from 'oxc-parser';
import type { OriginSpec } from '../../capture/origins/origin-spec.js';
import { shouldLeaveToCompiler } from '../react/compiler.js';
import { analyzeScopes } from '../scopes.js';
import type { Pass, SourceFile, SourceModule } from '../source-module.js';
import { getOutermostWrapper, isFunction } from '../syntax.js';
import { describeOrigin } from './describe-origin.js';
import { type Candidate, findCandidates } from './find-candidates.js';
import { findInputs } from './find-inputs.js';
import { findRenderFunctions, type RenderFunction } from './render-functions.js';

const HOOK_OR_ELEMENT_CALL = /\buse[A-Z]|(?:jsxs?|jsxDEV|createElement)\)?\(/;
const COMPONENT_TAG = /<[A-Z]/;
const REACT_MODULE = /['"]p?react(?:-dom)?['"/]|@jsxImportSource p?react\b/;
const COMPILED_REACT = /\b(?:use(?:State|Memo|Callback|Context)|_?jsx(?:s|DEV)?)\b/;
/** Their compilers give an expression in JSX another meaning once it contains a call. */
const OTHER_JSX_PACKAGES = ['solid-js', '@builder.io/qwik', '@qwik.dev/core'];
const MACRO_MODULE = /[./]macro['"]/;

function usesReact(code: string, { getInstalledVersion }: SourceFile): boolean {
  if (REACT_MODULE.test(code)) return true;
  if (!getInstalledVersion) return COMPILED_REACT.test(code);
  return ['react', 'preact'].some(getInstalledVersion) && !OTHER_JSX_PACKAGES.some(getInstalledVersion);
}

function shouldParse(code: string, file: SourceFile): boolean {
  if (file.dependency) return false;
  const mayRender =
    HOOK_OR_ELEMENT_CALL.test(code) || (!/\.[cm]?ts$/.test(file.path) && COMPONENT_TAG.test(code));
  return (
    mayRender &&
    usesReact(code, file) &&
    (file.globalScript !== undefined || !MACRO_MODULE.test(code)) &&
    !shouldLeaveToCompiler(file)
  );
}

/** Returns the statement that declares the variable of a function, if the marker can follow it. */
function findDeclaration({ node, role, holder }: Candidate): Node | undefined {
  if (role !== 'variable' || !isFunction(node)) return undefined;
  const declarator = getOutermostWrapper(node).parent;
  const statement =
    node.type === 'FunctionDeclaration'
      ? node
      : declarator === holder?.parent
        ? declarator?.parent
        : undefined;
  return statement?.parent?.type === 'BlockStatement' ? statement : undefined;
}

/** Inserts the call of `marker`, and returns the expression's spec. Returns undefined if it cannot be marked. */
function markCandidate(
  candidate: Candidate,
  key: string,
  marker: string,
  owner: RenderFunction,
  module: SourceModule,
): OriginSpec | undefined {
  const { node, holder, functionName } = candidate;
  const binding = holder && analyzeScopes(module.program).getBinding(holder);
  const statement = findDeclaration(candidate);
  if (!statement && node.type === 'FunctionDeclaration') return undefined;
  if (statement && binding?.writes.length !== 0) return undefined;
  const inputs = findInputs(node, statement?.end ?? node.start, statement && binding, owner, module);
  if (!inputs) return undefined;

  const roots = [...new Set(inputs.paths.map(({ root }) => root))];
  // The function's source text may be evaluated elsewhere, and an import cycle may call it before its module runs.
  const before = `(typeof ${marker}=="function"?${marker}:(k,v)=>v)(${JSON.stringify(key)},`;
  const after = `${roots.map(({ name }) => `,${name}`).join('')})`;
  if (statement) module.wrapOutermost(statement, '', `;${before}${holder?.name}${after};`);
  else if (isFunction(node) && functionName !== undefined) {
    // As an argument it would lose the name that it gets from its position.
    const name = JSON.stringify(functionName);
    module.wrap(node, `${before}{[${name}]:`, `}[${name}]${after}`);
  } else if (node.parent?.type === 'JSXElement' || node.parent?.type === 'JSXAttribute')
    module.wrap(node, `{${before}`, `${after}}`);
  else module.wrap(node, before, after);

  const origin = describeOrigin(candidate, inputs, owner, module);
  return {
    origin,
    paths: inputs.paths.map(({ root, names }) => [roots.indexOf(root), ...names]),
    isCall: node.type === 'CallExpression' || node.type === 'NewExpression' || undefined,
    // Any code may fill an object that a variable holds.
    isPure: isFunction(node) || (inputs.isPure && !holder && !candidate.parentHolder) || undefined,
  };
}

function run(module: SourceModule): void {
  const owners = findRenderFunctions(module);
  const renderFunctions = new Set(owners.map(({ fn }) => fn));
  const marker = module.createUniqueName('__origin');
  const specs = new Map<string, OriginSpec>();
  const countsByName = new Map<string, number>();
  for (const owner of owners) {
    for (const candidate of findCandidates(owner, renderFunctions, module)) {
      // Fast Refresh resets a component if the text of a hook's pattern changes, so a key must survive other edits.
      const name = `${owner.name}.${candidate.role[0]}.${candidate.name}`;
      const count = countsByName.get(name) ?? 0;
      countsByName.set(name, count + 1);
      const key = count === 0 ? name : `${name} ${count}`;
      const spec = markCandidate(candidate, key, marker, owner, module);
      if (spec) specs.set(key, spec);
    }
  }
  if (specs.size > 0)
    module.declareVariables([
      [marker, module.formatSiteCall('createOriginMarker', Object.fromEntries(specs))],
    ]);
}

export const originsPass: Pass = { shouldParse, run };
