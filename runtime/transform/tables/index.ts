import type { Node } from 'oxc-parser';
import { claimedFunctions } from '../claimed-functions.js';
import { containsRecursion } from '../recursions/call-graph.js';
import { analyzeScopes } from '../scopes.js';
import type { Pass, SourceModule } from '../source-module.js';
import { contains, type FunctionNode } from '../syntax.js';
import { findTryBlockObstacle } from '../try-block.js';
import { type FoundTable, findTable } from './detection/find-table.js';
import { dispatchesToMemoizers } from './detection/memoizer-registry.js';
import { isModuleRegistry } from './detection/module-registry.js';
import { isIgnored, parseDirectives } from './directives.js';
import { FunctionBody } from './function-body.js';
import { getFunctionName } from './function-name.js';
import { findCandidateOffsets, findNamedReadOffsets, isBundle, mayHaveTable } from './prefilter.js';
import { FunctionRewriter } from './rewriting/function-rewriter.js';
import { describeSite, type Site } from './site/describe-site.js';

/** Returns the reason why the function cannot be instrumented, if there is one. */
function findObstacle({ fn, nodes, scopes, body }: FunctionBody): string | undefined {
  if (fn.generator) return 'it is a generator';
  if (fn.parent?.type === 'MethodDefinition' && fn.parent.kind === 'constructor')
    return 'it is a constructor';
  return findTryBlockObstacle(body, nodes, scopes, true);
}

/** A callback that makes the function's lookups would otherwise be found with a table of its own. */
function claimFunctions({ cells: { body }, detached = [] }: FoundTable): void {
  claimedFunctions.add(body.fn);
  for (const { cells, lookups } of detached)
    if (lookups.length > 0 && contains(body.fn, cells.body.fn)) claimedFunctions.add(cells.body.fn);
}

function run(module: SourceModule): void {
  const scopes = analyzeScopes(module.program);
  const directives = parseDirectives(module, scopes.functions);
  const isLarge = isBundle(module.code, module.file);
  const candidateOffsets = isLarge
    ? findNamedReadOffsets(module.code)
    : findCandidateOffsets(module.code, module.file);
  const functions = scopes.functions.toSorted((a, b) => a.start - b.start) as FunctionNode[];
  const innermost =
    isLarge &&
    new Set(
      candidateOffsets.map((offset) => functions.findLast((fn) => fn.start <= offset && offset < fn.end)),
    );
  const prefix = module.createUniqueName('__memo');
  const sites: { name: string; site: Site; found: FoundTable }[] = [];
  const rejectionReasons = new Map<Node, string>();
  let nextCandidate = 0;
  for (const fn of innermost ? functions.filter((candidate) => innermost.has(candidate)) : functions) {
    while (candidateOffsets[nextCandidate] < fn.start) nextCandidate++;
    const directive = directives.find((candidate) => candidate.fn === fn);
    if (!fn.body || !(directive || candidateOffsets[nextCandidate] < fn.end) || isIgnored(directives, fn))
      continue;
    if (claimedFunctions.has(fn)) continue;
    const body = new FunctionBody(fn, scopes, module.code);
    const found = findTable(body, directive !== undefined);
    if (typeof found !== 'string' && !directive && (dispatchesToMemoizers(found) || isModuleRegistry(found)))
      continue;
    if (typeof found !== 'string') claimFunctions(found);
    let rejectionReason = typeof found === 'string' ? found : findObstacle(body);
    if (typeof found !== 'string' && !rejectionReason) {
      const name = `${prefix}${sites.length}`;
      const site = describeSite(module, found, name);
      const detached = found.detached?.filter(({ cells }) => !isIgnored(directives, cells.body.fn));
      rejectionReason = new FunctionRewriter(module, found.cells, name).apply({ ...found, detached }, site);
      if (!rejectionReason) sites.push({ name, site, found });
    }
    if (rejectionReason) rejectionReasons.set(fn, rejectionReason);
    if (rejectionReason && typeof found !== 'string')
      module.skip(
        fn.start,
        `${getFunctionName(fn) ?? 'A function'} has a memo table, but ${rejectionReason}.`,
      );
  }

  for (const { keyword, offset, subject, fn } of directives) {
    const inside = sites.filter(({ found }) => subject && contains(subject, found.cells.body.fn));
    if (keyword === 'watch-all') for (const { site } of inside) site.spec.unlimited = true;
    if (!fn) module.warn(offset, `No function follows this lru-lens-${keyword} comment.`);
    else if (
      rejectionReasons.has(fn) &&
      inside.length === 0 &&
      (claimedFunctions.has(fn) || !containsRecursion(module, subject))
    ) {
      module.warn(
        fn.start,
        `${getFunctionName(fn) ?? 'This function'} cannot be watched: ${rejectionReasons.get(fn)}.`,
      );
    }
  }
  if (sites.length === 0) return;
  const declarations = sites.map(({ name, site: { spec }, found: { cell, cells } }): [string, string] => {
    const isShared = sites.some(
      (other) => other.name !== name && cells.isSameExpression(other.found.cell.root, cell.root),
    );
    spec.metadata = module.toOriginalSite(spec.metadata, cells.body.owner);
    return [name, module.formatSiteCall('createTableSite', { ...spec, shared: isShared || undefined })];
  });
  module.declareVariables(declarations);
}

/** Finds the functions that read and fill a memo table, and instruments their calls. */
export const tablesPass: Pass = { shouldParse: mayHaveTable, run };
