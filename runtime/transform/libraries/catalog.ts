import { CACHE_LIBRARIES, getPackageName, MEMOIZERS } from '../../adapters/memoizers/catalog/index.js';
import type { SourceFile } from '../source-module.js';
import { CALLED, type Origin } from './origin-resolver.js';
import type { ImportedLibrary } from './versions.js';

/** The role of an expression in creating a cache. */
export type Role =
  /** A library's memoizer, or with `isFactory` a function that creates memoizers. */
  | { type: 'memoizer'; id: string; isFactory: boolean; imported: ImportedLibrary }
  /** The result of a factory or of `observeMemoizer`: already instrumented, but without a name or location. */
  | { type: 'watched' }
  | { type: 'cache'; imported: ImportedLibrary }
  /** A lookup that does not call the memoized function, such as `memoizeIsCached`. */
  | { type: 'query'; imported: ImportedLibrary }
  | { type: 'decorator' }
  | { type: 'own'; name: string };

const ROLES = new Map<string, Role>();

function add(specifier: string, names: readonly string[], role: Role, rest = ''): void {
  for (const name of names) ROLES.set(`${specifier}${name === 'default' ? '' : ` ${name}`}${rest}`, role);
}

for (const library of MEMOIZERS) {
  const { id, decorator, queries = [] } = library;
  const isFactory = library.getProductHooks !== undefined;
  for (const [specifier, names] of Object.entries(library.imports)) {
    const imported = { library, packageName: getPackageName(specifier) };
    add(specifier, names, { type: 'memoizer', id, isFactory, imported });
    add(specifier, queries, { type: 'query', imported });
    if (decorator) add(specifier, [decorator], { type: 'decorator' });
    if (isFactory) add(specifier, names, { type: 'watched' }, ` ${CALLED}`);
  }
}
for (const library of CACHE_LIBRARIES) {
  for (const [specifier, names] of Object.entries(library.imports)) {
    const role: Role = { type: 'cache', imported: { library, packageName: getPackageName(specifier) } };
    add(specifier, names, role);
    add(specifier, names, role, ' from');
  }
}
for (const name of ['memoize', 'LruCache', 'memoized']) add('lru-lens', [name], { type: 'own', name });
add('lru-lens/adapters', ['observe'], { type: 'own', name: 'observe' });
add('lru-lens/adapters', ['observeMemoizer'], { type: 'own', name: 'observeMemoizer' });
add('lru-lens/adapters', ['observeMemoizer'], { type: 'watched' }, ` ${CALLED}`);

export function getRole(origin: Origin | undefined): Role | undefined {
  if (origin === undefined) return undefined;
  const { specifier, path } = origin;
  if (path.at(-2) === 'withTypes' && path.at(-1) === CALLED) {
    return getRole({ specifier, path: path.slice(0, -2) }) && { type: 'watched' };
  }
  return ROLES.get([specifier, ...path].join(' '));
}

const specifiers = new Set(Array.from(ROLES.keys(), (key) => key.split(' ')[0]));
/** General-purpose packages, which most files import for something other than memoization. */
const GENERAL_PURPOSE_PACKAGES = [
  'lodash',
  'lodash-es',
  'es-toolkit',
  'es-toolkit/compat',
  'es-toolkit/function',
];

function createImportPattern(names: string[]): RegExp {
  const choices = names.map((name) => name.replaceAll('.', '\\.')).join('|');
  return new RegExp(`["'](?:npm:)?(?:${choices})(?:\\.[cm]?js)?["']`);
}

const ANY_IMPORT = createImportPattern([...specifiers]);
const SPECIAL_IMPORT = createImportPattern(
  [...specifiers].filter((name) => !GENERAL_PURPOSE_PACKAGES.includes(name)),
);

export function hasLibrarySpecifier(code: string): boolean {
  return ANY_IMPORT.test(code);
}

/** Whether `code` may import a library and create a cache with it. */
export function mentionsLibrary(code: string): boolean {
  return hasLibrarySpecifier(code) && (code.includes('memoize') || SPECIAL_IMPORT.test(code));
}

/** Returns the file's package if it defines a decorator. Its internal call of the memoizer is then instrumented. */
export function getDecoratorLibrary(code: string, { dependency }: SourceFile): string | undefined {
  const name = dependency && MEMOIZERS.find(({ imports }) => dependency in imports)?.decorator;
  return name && code.includes(`function ${name}(`) ? dependency : undefined;
}

// A library may be re-exported by another file, which the transform cannot see. A call with one of these names is
// instrumented, and the runtime checks whether the callee is a memoizer or a cache class.
export const MEMOIZER_NAME = /[mM]emoi[sz]e|[cC]reate\w*Selector/;
export const CACHE_NAME = /LRU|Lru|^lru/;
export const LIBRARY_LIKE_NAME = /[mM]emoi[sz]e|[cC]reate\w*Selector|new [\w.]*(?:LRU|Lru)/;
/** Matches an import of a library, or an identifier that is named like one of its exports. */
export const LIBRARY_REFERENCE: RegExp = new RegExp(
  `${ANY_IMPORT.source}|${MEMOIZER_NAME.source}|LRU|Lru|lru`,
  'g',
);

export function mayReferenceLibrary(origin: Origin | undefined): boolean {
  return origin !== undefined && JSON.stringify(origin).search(LIBRARY_REFERENCE) >= 0;
}

/** A relative or absolute path, or a common alias for the application's root. */
export const LOCAL_SPECIFIER = /^(\.|\/|@\/|~|#)/;
/** Matches a top-level variable initialized by a call with a function argument, as a memoized function is. */
export const TOP_LEVEL_WRAPPED_FUNCTION =
  /^(?:export )?(?:const|let|var) [\w$]+\s*=\s*[\w$]+\(\s*(?:async\b|function\b|\([^()]*\)\s*(?:=>|:)|[\w$]+\s*=>)/m;

export const SELECTOR_FACTORY_NAME = /\b(?:make|create|build|define)\w*Select(?:or|[A-Z])/;
export const SELECTOR_NAME = /^select[A-Z]|Selector$/;
/** Matches a variable that is named like a selector and initialized by a call. */
export const SELECTOR_DECLARATION = /\b(?:const|let|var) (?:select[A-Z]\w*|\w+Selector) = [\w$.]+[(<]/;
/** Matches a call such as `createSelectorMemoized(`, also as CommonJS output writes it. */
export const SELECTOR_CREATION = /create\w*Selector\w*\)?\(/;
