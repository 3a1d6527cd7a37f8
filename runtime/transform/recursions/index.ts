import type { Node } from 'oxc-parser';
import { CallRewriter } from '../call-rewriter.js';
import { claimedFunctions } from '../claimed-functions.js';
import { getLastName } from '../libraries/origin-resolver.js';
import { selectNodes } from '../node-list.js';
import { analyzeScopes } from '../scopes.js';
import type { Pass, SourceFile, SourceModule } from '../source-module.js';
import { contains, getOutermostWrapper, unwrap } from '../syntax.js';
import { DIRECTIVE_PATTERN, isIgnored, parseDirectives } from '../tables/directives.js';
import { getFunctionName } from '../tables/function-name.js';
import { findTryBlockObstacle } from '../try-block.js';
import { type FunctionCall, findReachable, getCallGraph, type NamedFunction } from './call-graph.js';
import { describeRecursion } from './describe-recursion.js';

/** A longer file is a bundle or generated code, in which a recursion needs a directive. */
const MAX_UNMARKED_LENGTH = 200_000;
const FUNCTION_SYNTAX = /\bfunction\b|=>|\bclass\b|\breturn\b/;

const watchesAll = (code: string, file: SourceFile): boolean =>
  file.watchesRecursions === true && code.length <= MAX_UNMARKED_LENGTH;

/** A cycle through a function that has a cache is memoized. */
const entersCache = ({ callee }: FunctionCall): boolean => claimedFunctions.has(callee.body.fn);

/** Matches `object.name = wrap(…)`. */
function isWrappingAssignment(node: Node): boolean {
  return (
    node.type === 'AssignmentExpression' &&
    node.left.type === 'MemberExpression' &&
    unwrap(node.right).type === 'CallExpression'
  );
}

/** Whether a decorator or an assignment may replace the method with a memoized one, which its calls then reach. */
function mayBeWrapped({ body, member }: NamedFunction, { program }: SourceModule): boolean {
  const { parent } = getOutermostWrapper(body.fn);
  if (parent && 'decorators' in parent && parent.decorators?.length) return true;
  return selectNodes(program, isWrappingAssignment).some(
    (node) =>
      node.type === 'AssignmentExpression' &&
      member !== undefined &&
      getLastName(node.left) === member.name &&
      !/^[\w$.]+\.bind\(this\)$/.test(body.getText(node.right)),
  );
}

function run(module: SourceModule): void {
  const scopes = analyzeScopes(module.program);
  const directives = parseDirectives(module, scopes.functions);
  const functions = [...getCallGraph(module).functions.values()].filter(
    ({ body: { fn }, calls }) => calls.length > 0 && !claimedFunctions.has(fn) && !isIgnored(directives, fn),
  );
  const findDirective = ({ body }: NamedFunction) =>
    directives.findLast(({ subject }) => subject && contains(subject, body.fn));
  const selected = new Set(
    watchesAll(module.code, module.file) ? functions : functions.filter(findDirective),
  );
  const prefix = module.createUniqueName('__recursion');
  const declarations: [string, string][] = [];
  for (const named of selected) {
    const { fn, body, nodes } = named.body;
    const reachable = findReachable(named, entersCache);
    if (!reachable.has(named) || mayBeWrapped(named, module)) continue;
    // One directive covers a whole mutual recursion.
    for (const other of functions)
      if (!selected.has(other) && reachable.has(other) && findReachable(other, entersCache).has(named))
        selected.add(other);
    const obstacle = fn.generator ? 'it is a generator' : findTryBlockObstacle(body, nodes, scopes, true);
    if (obstacle) {
      if (findDirective(named))
        module.warn(fn.start, `${getFunctionName(fn)} cannot be watched: ${obstacle}.`);
      continue;
    }
    const { spec, args } = describeRecursion(module, named, reachable);
    spec.metadata = module.toOriginalSite(spec.metadata, fn);
    spec.unlimited = findDirective(named)?.keyword === 'watch-all';
    spec.isUnconfirmed = !findReachable(named, (call) => call.isUncertain || entersCache(call)).has(named);
    const name = `${prefix}${declarations.length}`;
    const rewriter = new CallRewriter(module, named.body, name);
    rewriter.reportExits();
    rewriter.applyEdits(`${name}.count()&&${name}.enter(${args})`);
    declarations.push([name, module.formatSiteCall('createRecursionSite', spec)]);
  }
  if (declarations.length > 0) module.declareVariables(declarations);
}

/** Finds the recursive functions that have no cache, and instruments their calls. It must follow the passes that find caches. */
export const recursionsPass: Pass = {
  shouldParse: (code, file) =>
    file.dependency === undefined &&
    (watchesAll(code, file) ? FUNCTION_SYNTAX : DIRECTIVE_PATTERN).test(code),
  run,
};
