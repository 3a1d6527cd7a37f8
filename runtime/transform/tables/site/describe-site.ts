import type { Node } from 'oxc-parser';
import type { TableSpec } from '../../../capture/index.js';
import type { Binding } from '../../scopes.js';
import type { SourceModule } from '../../source-module.js';
import { contains, type FunctionNode, getPatternIdentifiers, unwrap } from '../../syntax.js';
import { parseMethodCall } from '../cells/cell-resolver.js';
import type { FoundTable } from '../detection/find-table.js';
import type { FunctionBody } from '../function-body.js';
import {
  findReturningFunction,
  findSelfCalls,
  getFunctionName,
  getMemberName,
  getSelfBindings,
} from '../function-name.js';
import { propagatesErrors } from './error-propagation.js';
import { checksExpiry, findNonKeyParameters, findSelfRecursiveCallee } from './finding-hints.js';
import { worksAfterHit } from './hit-path.js';
import { storesInitialState } from './initial-state.js';
import { describeLookups } from './lookup-hints.js';
import { findNoRerunReason } from './rerun-obstacles.js';
import { findResultParameters } from './result-parameters.js';
import { findTableSource } from './table-source.js';
import { findValueInputs } from './value-inputs.js';

/** The static description of a function, and the expressions that each instrumented call passes to the runtime. */
export interface Site {
  spec: TableSpec;
  args: string[];
  /** The arguments of `TableSite.call`. */
  callArguments: string[];
  /** For an anonymous function: the variable that must be declared to hold it, so that Verify can call it. */
  selfVariable?: string | undefined;
}

/** Built-in callees that cannot call a memoized function. */
const BUILT_IN_CALLEE =
  /^(Math|JSON|Object|Number|Array)\.|^(String|Number|BigInt|parseInt)$|\.(get|set|has|hasOwnProperty|join|toString|slice|substring|fill|charAt|charCodeAt)$/;

export function describeSite(module: SourceModule, found: FoundTable, siteName: string): Site {
  const {
    cells: { body },
    storage,
    callerKeyIndexes,
  } = found;
  const { fn, owner, scopes } = body;
  const root = body.getLocalBinding(found.cell.root);
  const all = owner.params
    .flatMap((parameter) => getPatternIdentifiers(parameter))
    .filter(({ name }) => name !== 'this');
  const parameters = all.filter((identifier) => identifier !== root?.identifier);
  let args = parameters.map(({ name }) => name);
  const last = owner.params.at(-1);
  const location = module.getLocation(owner.start);
  const name = getFunctionName(owner) ?? `${location.file.split('/').at(-1)}:${location.line}`;
  const spec: TableSpec = {
    metadata: { name, place: location, dependency: module.file.dependency, parameters: args },
    steps: found.cell.steps.map((step) => step.isMap),
    storage,
    completesAtReturn: found.completesAtReturn || undefined,
  };
  if (last?.type === 'RestElement' && last.argument === parameters.at(-1)) spec.rest = true;
  if (spec.steps.length === 1) {
    const sources = body.getParameterDependencies(found.cell.steps[0].key);
    const keyParameterIndexes = parameters.flatMap((candidate, index) =>
      sources.has(scopes.getBinding(candidate) as Binding) ? [index] : [],
    );
    const isJoined =
      keyParameterIndexes.length > 1 || (spec.rest && keyParameterIndexes.includes(args.length - 1));
    if (isJoined && body.getLocalBinding(found.cell.steps[0].key)?.kind !== 'parameter')
      spec.keyParameterIndexes = keyParameterIndexes;
  }
  const calls = findSelfCalls(body);
  if (root?.kind === 'parameter' && root.declaration === owner)
    spec.tableParameterIndex = all.indexOf(root.identifier);
  const dropping = root && calls.find((call) => dropsTable(call, root, body));
  if (dropping) spec.droppedTableLine = module.getLocation(dropping.start).line;
  if (calls.length === 0 && storesInitialState(found)) spec.storesInitialState = true;
  Object.assign(spec.metadata, {
    // The key of a record is its identity, and the first call's other arguments initialize it.
    guards: spec.storesInitialState ? [...parameters.keys()] : findNonKeyParameters(found, parameters),
    selfCaller: calls.length ? undefined : findSelfRecursiveCallee(body),
    checksExpiry: checksExpiry(found) || undefined,
  });
  if (parameters.length > 1 && !spec.rest && calls.length > 0 && !module.file.dependency)
    spec.metadata.resultParameters = findResultParameters(found, parameters);
  if (worksAfterHit(found)) spec.metadata.worksAfterHit = true;
  if (calls.length === 0 && !spec.rest && !module.file.dependency && !storage && !found.detached?.length)
    spec.inputs = findValueInputs(found, parameters, spec.metadata.guards);
  if (!module.file.dependency) Object.assign(spec, describeLookups(found));
  if (found.cell.steps.some(({ key }) => key.parent && parseMethodCall(key.parent)?.name === 'at'))
    spec.readsWithAt = true;
  if (found.stores.some(({ node }) => parseMethodCall(node)?.name === 'put')) spec.storesWithPut = true;
  if (callsBeforeLookup(found)) spec.callsBeforeLookup = true;
  if (propagatesErrors(fn, scopes, module.code)) spec.propagatesErrors = true;

  const self = getSelfBindings(body).find(
    (binding) => scopes.resolveName(binding.name, body.body) === binding,
  );
  const member = self ? undefined : getMemberName(body);
  if (member && !member.startsWith('#')) spec.method = member;
  // A returned function has no name to lose by being assigned.
  const selfVariable =
    !self && !member && !module.file.dependency && findReturningFunction(fn) ? `${siteName}f` : undefined;
  spec.noRerunReason = findNoRerunReason(found, (self ?? spec.method ?? selfVariable) !== undefined);
  const usesThis = (spec.method !== undefined && fn.type !== 'ArrowFunctionExpression') || mayReadThis(body);
  const source = findTableSource(found.cell.root, found, siteName, usesThis);
  spec.accessPath = source?.accessPath;
  const callArguments = [source?.expression ?? '0', self?.name ?? selfVariable ?? 'void 0'];
  const resultSource =
    found.resultCell && findTableSource(found.resultCell.root, found, siteName, usesThis, true);
  if (usesThis || resultSource) callArguments.push(usesThis ? 'this' : 'void 0');
  if (resultSource) {
    spec.resultAccessPath = resultSource.accessPath;
    callArguments.push(resultSource.expression);
  }
  if (callerKeyIndexes) args = describeCallerLookups(spec, fn, callerKeyIndexes) ?? args;
  return { spec, args, callArguments, selfVariable };
}

/**
 * Whether the function uses `this` and can read it on entry. An arrow function in a constructor may run before
 * `super()`.
 */
function mayReadThis({ fn, nodes, code }: FunctionBody): boolean {
  if (fn.type !== 'ArrowFunctionExpression') return /\b(this|super)\b/.test(code.slice(fn.start, fn.end));
  return nodes.some((node) => node.type === 'ThisExpression') && !isInConstructor(fn);
}

function isInConstructor(fn: Node): boolean {
  for (let node = fn.parent; node; node = node.parent) {
    if (node.type === 'MethodDefinition') return node.kind === 'constructor';
  }
  return false;
}

function dropsTable(call: Node, root: Binding, body: FunctionBody): boolean {
  if (call.type !== 'CallExpression') return false;
  return !call.arguments.some((arg) => arg.type === 'SpreadElement' || body.getLocalBinding(arg) === root);
}

/**
 * Whether another call may start before the lookup. False if an `await` precedes the lookup, since the call is then
 * reported at the lookup.
 */
function callsBeforeLookup({ cells: { body }, lookups }: FoundTable): boolean {
  const { node, guards } = lookups[0];
  const end = guards.at(-1)?.test.end ?? node.start;
  const before = body.nodes.filter((candidate) => candidate.start < end);
  if (before.some((candidate) => candidate.type === 'AwaitExpression')) return false;
  const isGuarded = guards.some(({ test }) => unwrap(test).type === 'LogicalExpression');
  const statement = body.nodes.find(
    (candidate) => candidate.parent === body.body && contains(candidate, node),
  );
  const isNested = statement?.type === 'IfStatement' && statement !== node;
  const isComputation = (candidate: Node): boolean =>
    (candidate.type === 'CallExpression' || candidate.type === 'NewExpression') &&
    !BUILT_IN_CALLEE.test(body.getText(candidate.callee));
  return isGuarded || isNested || before.some(isComputation);
}

/**
 * A hit at a call site has no arguments, so each call is identified by its key alone. Returns the parameters that
 * equal the key, if it is not composed.
 */
function describeCallerLookups(
  spec: TableSpec,
  fn: FunctionNode,
  keyIndexes: number[],
): string[] | undefined {
  const names = keyIndexes.map((index) => {
    const parameter = fn.params[index];
    const target = parameter?.type === 'AssignmentPattern' ? parameter.left : parameter;
    return target?.type === 'Identifier' ? target.name : '';
  });
  const parameters = names.length > 0 && !names.includes('') ? names : undefined;
  spec.callerLookups = parameters ? 'arguments' : 'composed';
  spec.rest = spec.keyParameterIndexes = spec.callsBeforeLookup = undefined;
  Object.assign(spec.metadata, {
    parameters,
    guards: undefined,
    resultParameters: undefined,
    worksAfterHit: undefined,
  });
  return parameters;
}
