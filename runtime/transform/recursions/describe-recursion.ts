import type { Node } from 'oxc-parser';
import type { RecursionSpec } from '../../capture/index.js';
import type { UncachedFunction } from '../../protocol/index.js';
import { getLastName } from '../libraries/origin-resolver.js';
import type { SourceModule } from '../source-module.js';
import {
  contains,
  findEnclosingFunction,
  getOutermostWrapper,
  getPatternIdentifiers,
  unwrap,
} from '../syntax.js';
import type { FunctionBody } from '../tables/function-body.js';
import { getFunctionName, getSelfBindings } from '../tables/function-name.js';
import { propagatesErrors } from '../tables/site/error-propagation.js';
import { getCallGraph, type NamedFunction } from './call-graph.js';
import { findSideEffects } from './side-effects.js';
import { findUnwrittenLookup } from './unwritten-table.js';

const COPYING_METHOD = /^(slice|filter|concat|toSpliced|with)$/;
const STRING_LITERAL = /(['"`])(?:\\.|(?!\1).)+\1/g;

/**
 * Returns the static description of a recursion, and the expressions that each call passes to `RecursionSite.enter`.
 *
 * @param reachable The functions that it calls, directly or not.
 */
export function describeRecursion(
  module: SourceModule,
  named: NamedFunction,
  reachable: Set<NamedFunction>,
): { spec: RecursionSpec; args: string[] } {
  const { body } = named;
  const { fn, scopes } = body;
  const lookup = findUnwrittenLookup(body);
  const table = lookup && body.getText(lookup.cell.root);
  const parameters = fn.params
    .flatMap((parameter) => getPatternIdentifiers(parameter))
    .filter(({ name }) => name !== 'this' && name !== table);
  const names = parameters.map(({ name }) => name);
  const callees = [...reachable].map((callee) => callee.body).filter((callee) => !contains(fn, callee.fn));
  const { changesState, harmlessEffect } = findSideEffects(
    [body, ...callees],
    getCallGraph(module).resolvedCalls,
    (text) => text.startsWith(`${table}[`) || text.startsWith(`${table}.`),
  );
  const isVariadic = fn.params.at(-1)?.type === 'RestElement';
  const copiedIndexes = isVariadic ? [] : findCopiedIndexes(named, parameters);
  const getLine = (node: Node | undefined): number | undefined => node && module.getLocation(node.start).line;
  const uncached: UncachedFunction = {
    form: getForm(named),
    signature: formatSignature(body),
    destructures: !fn.params.every(isSimpleParameter) || undefined,
    lookupLine: getLine(lookup?.node),
    sideEffectLine: getLine(harmlessEffect),
  };
  const readsArguments = scopes.globals.get('arguments')?.some((use) => contains(fn, use));
  const owner = getOwnerExpression(named);
  const spec: RecursionSpec = {
    metadata: {
      name: getFunctionName(fn) ?? '',
      place: module.getLocation(fn.start),
      parameters: names,
      uncached,
    },
    isComparable: !changesState && !readsArguments && body.getReturnValues().length > 0,
    hasOwner: owner !== undefined,
    copiedIndexes: copiedIndexes.length > 0 ? copiedIndexes : undefined,
    isAsync: fn.async,
    propagatesErrors: propagatesErrors(fn, scopes, module.code),
  };
  const rest = fn.params.at(-1);
  const args = parameters.map((parameter) =>
    rest?.type === 'RestElement' && rest.argument === parameter ? `...${parameter.name}` : parameter.name,
  );
  return { spec, args: owner ? [owner, ...args] : args };
}

function isSimpleParameter(parameter: Node): boolean {
  return !/^(Array|Object)Pattern$/.test(
    (parameter.type === 'AssignmentPattern' ? parameter.left : parameter).type,
  );
}

function getForm({ body, member }: NamedFunction): UncachedFunction['form'] {
  const { parent } = getOutermostWrapper(body.fn);
  if (!member) return 'variable';
  if (!parent || !('static' in parent)) return 'property';
  return parent.static ? 'static-field' : 'field';
}

/** A default value may be a credential, so strings are left out. */
function formatSignature(body: FunctionBody): string {
  const parameters = body.fn.params.map((parameter) => body.getText(parameter)).join(', ');
  return `${body.fn.async ? 'async ' : ''}(${parameters.replace(STRING_LITERAL, '$1…$1').replace(/\s+/g, ' ')})`;
}

/** Returns the expression that tells apart the instances of a method, or the closures of a nested function. */
function getOwnerExpression({ body, member }: NamedFunction): string | undefined {
  const { fn, scopes } = body;
  const isField = getOutermostWrapper(fn).parent?.type === 'PropertyDefinition';
  if (member && (fn.type !== 'ArrowFunctionExpression' || isField)) return 'this';
  if (!findEnclosingFunction(fn)) return undefined;
  return getSelfBindings(body).find((binding) => scopes.resolveName(binding.name, body.body) === binding)
    ?.name;
}

/** Returns the indexes in `parameters` of those for which a recursive call passes a new array, as in `rest.slice(1)`. */
function findCopiedIndexes(named: NamedFunction, parameters: Node[]): number[] {
  const { body, calls } = named;
  const isCopy = (expression: Node): boolean => {
    const node = unwrap(expression);
    if (node.type === 'ArrayExpression') return true;
    return node.type === 'CallExpression' && COPYING_METHOD.test(getLastName(node.callee) ?? '');
  };
  const isCopyOrAlias = (argument: Node): boolean => {
    const binding = body.getLocalBinding(argument);
    const isRest = binding?.kind !== 'parameter' && binding?.identifier.parent?.type === 'RestElement';
    return binding ? isRest || body.getAssignedValues(binding).some(isCopy) : isCopy(argument);
  };
  return body.fn.params.flatMap((parameter, position) => {
    const index = parameters.indexOf(parameter.type === 'AssignmentPattern' ? parameter.left : parameter);
    const isCopied = calls.some(({ node, callee }) => {
      const argument = callee === named && node.type === 'CallExpression' && node.arguments[position];
      return argument && isCopyOrAlias(argument);
    });
    return index >= 0 && isCopied ? [index] : [];
  });
}
