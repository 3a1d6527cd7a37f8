import type { Node } from 'oxc-parser';
import { getPackageName, MEMOIZERS } from '../../adapters/memoizers/catalog/index.js';
import { contains, type FunctionNode, findEnclosingFunction, getOutermostWrapper } from '../syntax.js';
import type { OriginalSources } from './original-sources.js';

type Memoizer = (typeof MEMOIZERS)[number];

export interface BundledMemoizer {
  fn: FunctionNode;
  library: Memoizer;
  /** True if the source map names the library. Otherwise only the function's text resembles it. */
  isCertain: boolean;
}

/** The range of the lengths of the known memoizers' functions, from minified to commented. */
const MIN_LENGTH = 90;
export const MAX_LIBRARY_FUNCTION_LENGTH = 8000;

/** The text of `@emotion/memoize` is that of any hand-written memoizer, whose table the tables pass finds. */
const DISTINCTIVE_MEMOIZERS = MEMOIZERS.filter(({ id }) => id !== '@emotion/memoize');
/** The local names of the libraries' default exports. */
const DEFAULT_EXPORT_NAME = /^(?:pM|m)emoize(?:One)?$/;

function isMethod({ parent }: FunctionNode): boolean {
  return (
    parent?.type === 'MethodDefinition' ||
    (parent?.type === 'Property' && (parent.method || parent.kind !== 'init'))
  );
}

function matchText(fn: FunctionNode, code: string): Memoizer | undefined {
  const length = fn.end - fn.start;
  if (length < MIN_LENGTH || length > MAX_LIBRARY_FUNCTION_LENGTH) return undefined;
  const text = code.slice(fn.start, fn.end);
  // `matches` also reads the function's `length`.
  const placeholder = { length: fn.params.filter(({ type }) => type === 'Identifier').length };
  return DISTINCTIVE_MEMOIZERS.find((library) => library.matches(text, placeholder as never));
}

function getIdentifier(fn: FunctionNode): Node | undefined {
  const { parent } = getOutermostWrapper(fn);
  return parent?.type === 'VariableDeclarator' ? parent.id : (fn.id ?? undefined);
}

/** Finds the library that exports `fn`, from the package and the name that it has in the source map. */
function matchOrigin(fn: FunctionNode, sources: OriginalSources): Memoizer | undefined {
  const identifier = getIdentifier(fn);
  const dependency = identifier && sources.findFile(identifier.start)?.dependency;
  if (!identifier || !dependency) return undefined;
  const isExportedBy = ([specifier, names]: [string, readonly string[]]): boolean => {
    if (getPackageName(specifier) !== dependency) return false;
    const name = sources.findName(identifier.start) ?? '';
    return names.includes(name) || (names.includes('default') && DEFAULT_EXPORT_NAME.test(name));
  };
  return MEMOIZERS.find(({ imports }) => Object.entries(imports).some(isExportedBy));
}

/** Finds the definitions of known memoizers among `functions`, which lists outer functions first. */
export function findMemoizers(
  functions: FunctionNode[],
  code: string,
  sources: OriginalSources | undefined,
): BundledMemoizer[] {
  const candidates = functions.filter((fn) => !isMethod(fn));
  const matches = new Map<FunctionNode | undefined, BundledMemoizer>();
  for (const fn of candidates) {
    const library = matchText(fn, code);
    if (library) matches.set(fn, { fn, library, isCertain: false });
  }
  // The text of a module's wrapper matches as well as that of the memoizer inside it.
  const innermost = [...matches.values()].filter(
    ({ fn }, _, all) => !all.some((other) => other.fn !== fn && contains(fn, other.fn)),
  );
  const found = innermost.map((match) => {
    // A factory's text matches through the memoizer that it returns.
    const outer = matches.get(findEnclosingFunction(match.fn));
    const isReturned = /^(?:ReturnStatement|ArrowFunctionExpression)$/.test(
      getReturnParent(match.fn)?.type ?? '',
    );
    return match.library.getProductHooks && isReturned && outer?.library === match.library ? outer : match;
  });
  for (const fn of sources ? candidates : []) {
    const library = matchOrigin(fn, sources as OriginalSources);
    if (library && !found.some((other) => contains(fn, other.fn)))
      found.push({ fn, library, isCertain: true });
  }
  return found;
}

/** Skips the comma operator into which a minifier joins the statements before a `return`. */
function getReturnParent(node: Node): Node | null | undefined {
  const { parent } = getOutermostWrapper(node);
  return parent?.type === 'SequenceExpression' ? getReturnParent(parent) : parent;
}
