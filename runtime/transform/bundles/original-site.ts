import type { Node } from 'oxc-parser';
import { analyzeScopes } from '../scopes.js';
import type { SiteNames, SourceModule } from '../source-module.js';
import { getPatternIdentifiers, type Identifier, isFunction } from '../syntax.js';
import type { OriginalSources } from './original-sources.js';
import { resolveValue } from './resolve-value.js';

/** Returns the identifier, in `node` or an ancestor, that declares or assigns the variable `name`. */
function findHolder(name: string, node: Node): Identifier | undefined {
  for (let ancestor: Node | null | undefined = node; ancestor; ancestor = ancestor.parent) {
    // A minifier keeps property names.
    if ('key' in ancestor && ancestor.key.type === 'Identifier' && ancestor.key.name === name)
      return undefined;
    const target =
      'id' in ancestor ? ancestor.id : ancestor.type === 'AssignmentExpression' ? ancestor.left : null;
    const holder = getPatternIdentifiers(target as Node | null).find(
      (identifier) => identifier.name === name,
    );
    if (holder) return holder;
  }
  return undefined;
}

/** Returns the parameters of `node`, or of the last function that it is passed, if they include all of `names`. */
function findParameters(names: string[], node: Node, module: SourceModule): Identifier[] | undefined {
  const scopes = analyzeScopes(module.program);
  const candidates = 'arguments' in node ? node.arguments.map((arg) => resolveValue(arg, scopes)) : [node];
  return candidates
    .filter(isFunction)
    .map(({ params }) => params.flatMap((parameter) => getPatternIdentifiers(parameter)))
    .findLast((parameters) => names.every((name) => parameters.some((parameter) => parameter.name === name)));
}

/** Implements `SourceFile.toOriginalSite` with a source map. */
export function toOriginalSite<Site extends SiteNames>(
  site: Site,
  node: Node,
  module: SourceModule,
  sources: OriginalSources,
): Site {
  const findName = (identifier: Identifier | undefined): string | undefined =>
    identifier && sources.findName(identifier.start);
  // Module concatenation can leave a variable unmapped, and its initializer mapped.
  const findHolderName = (holder: Identifier | undefined): string | undefined => {
    const initializer = holder?.parent?.type === 'VariableDeclarator' ? holder.parent.init : null;
    return findName(holder) ?? (initializer ? sources.findInitializedName(initializer.start) : undefined);
  };
  const getOriginalName = (name: string): string =>
    // A method is named `Class.method`.
    name.replace(/^[^.]+/, (holder) => findHolderName(findHolder(holder, node)) ?? holder);
  const VARIABLE = /[\w$]+/;
  const names = site.parameters?.flatMap((parameter) => VARIABLE.exec(parameter) ?? []);
  const parameters = names && findParameters(names, node, module);
  return {
    ...site,
    name: site.name && getOriginalName(site.name),
    parameters: site.parameters?.map((parameter) =>
      parameter.replace(
        VARIABLE,
        (name) => findName(parameters?.find((other) => other.name === name)) ?? name,
      ),
    ),
    dependency: sources.findFile(node.start)?.dependency ?? site.dependency,
  };
}
