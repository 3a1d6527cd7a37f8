// Static information that the findings need and cannot derive from events.

import type { Node } from 'oxc-parser';
import type { Binding, Scopes } from '../../scopes.js';
import { contains, type Identifier, isFunction, unwrap } from '../../syntax.js';
import type { FoundTable } from '../detection/find-table.js';
import { FunctionBody } from '../function-body.js';
import { findSelfCalls, getFunctionName, getSelfBindings, resolveCallee } from '../function-name.js';
import { isOnHitPath, worksAfterHit } from './hit-path.js';

const LOGGING_CALLEE = /^(console|log|logger|debug|trace)\b/;
const CLOCK_CALLEE = /^Date$|(^|\.)now$|\.hrtime\b|[eE]xpired$/;
/** Callees whose result distinguishes all of their arguments. */
const LOSSLESS_CALLEE =
  /^(String|Number|BigInt|JSON\.stringify)$|\.(join|concat|toString|map|slice|call|from)$/;

/**
 * Returns the indexes of the parameters that a correct key may omit: those used only in conditions before the
 * lookup, those only logged and forwarded in the same position (such as a depth), those that the key normalizes,
 * and those that are only applied to the cached value.
 * A parameter that is both tested and forwarded, such as a move count, affects the result.
 */
export function findNonKeyParameters(found: FoundTable, parameters: Identifier[]): number[] | undefined {
  const {
    cells: { body },
    cell,
    lookups,
    stores,
  } = found;
  const tests = body.nodes.flatMap((node) =>
    node.type === 'IfStatement' && node.test.end <= lookups[0].node.start ? [node.test] : [],
  );
  const logs = body.nodes.filter(
    (node) =>
      node.type === 'ExpressionStatement' &&
      node.expression.type === 'CallExpression' &&
      LOGGING_CALLEE.test(body.getText(node)),
  );
  const calls = findSelfCalls(body);
  const normalized = new Set(cell.steps.flatMap(({ key }) => findNormalizedParameters(key, body)));
  // As in `matcher.match(path)`, where only the matcher is cached.
  const appliesEntry = calls.length === 0 && worksAfterHit(found);
  const storedParameters = new Set(
    stores.flatMap(({ value }) => (value ? [...body.getParameterDependencies(value)] : [])),
  );
  const guards = parameters.flatMap((parameter, index) => {
    const binding = body.getLocalBinding(parameter) as Binding;
    const isUsedOnHit = binding?.references.some((use) => isOnHitPath(use, lookups[0]));
    if (appliesEntry && isUsedOnHit && !storedParameters.has(binding)) return [index];
    if (normalized.has(binding)) return [index];
    const uses = binding?.references ?? [];
    const parameterIndex = body.fn.params.findIndex((candidate) => contains(candidate, parameter));
    const forwardedArguments = calls.flatMap(
      (call) => (call.type === 'CallExpression' && call.arguments[parameterIndex]) || [],
    );
    const isOnlyIn = (nodes: Node[]): boolean =>
      uses.every((use) => nodes.some((node) => contains(node, use)));
    return isOnlyIn(tests) || isOnlyIn([...forwardedArguments, ...logs]) ? [index] : [];
  });
  return guards.length > 0 ? guards : undefined;
}

/** Returns the parameters that reach `key` through a call such as `toFixed`, or after being reassigned. */
function findNormalizedParameters(key: Node, body: FunctionBody): Binding[] {
  const found = [...body.getParameterDependencies(key)].filter(({ writes }) =>
    writes.some(({ start }) => start < key.start),
  );
  body.dependsOn(key, (node) => {
    if (node.type === 'CallExpression' && !LOSSLESS_CALLEE.test(body.getText(node.callee)))
      found.push(...body.getParameterDependencies(node));
    return false;
  });
  return found;
}

/** Whether a condition around the lookup or a deletion reads a clock, or a timer deletes the cell. */
export function checksExpiry({ cells: { body }, lookups, stores }: FoundTable): boolean {
  const conditions = lookups.flatMap(({ guards }) => guards.map(({ test }) => test));
  for (const { node } of stores.filter(({ deletes }) => deletes)) {
    for (let outer = node.parent; outer && outer !== body.fn; outer = outer.parent) {
      if (outer.type === 'CallExpression' && /\bsetTimeout$/.test(body.getText(outer.callee))) return true;
      if (outer.type === 'IfStatement') conditions.push(outer.test);
    }
  }
  const readsClock = (node: Node): boolean =>
    (node.type === 'CallExpression' || node.type === 'NewExpression') &&
    CLOCK_CALLEE.test(body.getText(node.callee));
  return conditions.some((condition) => body.dependsOn(condition, readsClock));
}

/** Resolves `node` to a function: itself, or the one that its variable holds in this file. */
function resolveFunction(node: Node, scopes: Scopes): Node | undefined {
  const binding = scopes.getBinding(node);
  if (binding === undefined) return isFunction(node) ? node : undefined;
  const { kind, declaration, identifier } = binding;
  if (kind !== 'parameter') return resolveCallee(node, scopes) ?? undefined;
  // The `fn` of a hand-written `memoize(fn)`. Its tables share one `TableSpec`, so it must have one call site.
  if (!isFunction(declaration)) return undefined;
  const uses = getSelfBindings(new FunctionBody(declaration, scopes, '')).flatMap(
    (candidate) => candidate.references,
  );
  const call = uses.length === 1 ? uses[0].parent : undefined;
  const argument =
    call?.type === 'CallExpression' && call.arguments[declaration.params.indexOf(identifier as never)];
  return argument && scopes.getBinding(unwrap(argument))?.kind !== 'parameter'
    ? resolveFunction(unwrap(argument), scopes)
    : undefined;
}

/**
 * Returns the name of the only local function that `body` calls, if that recurses directly and so bypasses the
 * table.
 */
export function findSelfRecursiveCallee(body: FunctionBody): string | undefined {
  const callees = body.nodes.flatMap((node) => {
    if (node.type !== 'CallExpression') return [];
    const callee = unwrap(node.callee);
    const isApplied = callee.type === 'MemberExpression' && /\.(apply|call)$/.test(body.getText(callee));
    return resolveFunction(isApplied ? callee.object : callee, body.scopes) ?? [];
  });
  const [declared] = callees;
  if (new Set(callees).size > 1 || !isFunction(declared) || !declared.body) return undefined;
  const other = new FunctionBody(declared, body.scopes, body.code);
  const stores = /\]\s*(\?\?|\|\|)?=[^=]|\.set\(/.test(other.getText(declared));
  // A single recursive call in a loop may be a tree traversal, so it counts only for a memoizer's argument.
  const isPassedToMemoizer = getSelfBindings(other).every(
    ({ references }) => !references.some((use) => contains(body.fn, use)),
  );
  const mayRepeat = (call: Node): boolean => other.isInLoop(call) || !other.nodes.includes(call);
  const calls = findSelfCalls(other);
  return !stores && (calls.length > 1 || (isPassedToMemoizer && calls.some(mayRepeat)))
    ? getFunctionName(declared)
    : undefined;
}
