import type { MethodRole, MethodSpec } from '../class-spec.js';
import type { MethodSources } from './method-sources.js';

/** For each role, its conventional names, the most specific first. */
const NAMES_BY_ROLE: [MethodRole, string[]][] = [
  ['lookup', ['get', 'getItem', 'getValue', 'lookup', 'retrieve', 'read']],
  ['store', ['put', 'set', 'setItem', 'setValue', 'store', 'insert', 'add', 'write']],
  [
    'compute',
    [
      'getOrSet',
      'getOrPut',
      'getOrCreate',
      'getOrCompute',
      'getOrInsert',
      'getOrInsertComputed',
      'computeIfAbsent',
    ],
  ],
  ['has', ['has', 'contains', 'containsKey']],
  ['peek', ['peek']],
  ['delete', ['delete', 'del', 'remove', 'removeItem', 'invalidate', 'erase']],
  ['clear', ['clear', 'reset', 'removeAll', 'flush']],
];

/** Whether the method's first parameter is a key. A helper such as `remove(node)` reads that parameter's fields. */
function takesKey(sources: MethodSources, name: string): boolean {
  if (sources.getSource(name) === '') return true;
  const [parameter] = sources.getParameters(name);
  return (
    parameter !== undefined &&
    !new RegExp(`(?<![\\w$.])${RegExp.escape(parameter)}\\.[\\w$]+(?![\\w$(])`).test(
      sources.getSource(name).replaceAll(`${parameter}.length`, ''),
    )
  );
}

function fitsRole(sources: MethodSources, name: string, role: MethodRole): boolean {
  if (sources.isAsync(name)) return false;
  if (role === 'clear' || ['get', 'put', 'set'].includes(name)) return true;
  const isBuiltIn = sources.getSource(name) === '';
  return (
    takesKey(sources, name) && (role !== 'store' || isBuiltIn || sources.getParameters(name).length >= 2)
  );
}

/** For a minified class: finds the method that uses its first parameter as the key of a read or of a write. */
function findByBody(sources: MethodSources, names: string[], role: MethodRole): string | undefined {
  const matches = names.filter((name) => {
    const parameters = sources.getParameters(name);
    if (parameters.length === 0 || !fitsRole(sources, name, role)) return false;
    const key = RegExp.escape(parameters[0]);
    const source = sources.getSource(name);
    if (role === 'store') return new RegExp(`\\.set\\(${key},|\\[${key}\\]\\s*=[^=]`).test(source);
    return (
      parameters.length === 1 &&
      /\breturn\b/.test(source) &&
      new RegExp(`\\.get\\(${key}\\)|\\[${key}\\]`).test(source)
    );
  });
  // A lookup promotes, so it is longer than a `peek`.
  const getLength = (name: string): number => sources.getExpandedSource(name).length;
  return matches.toSorted((a, b) => getLength(b) - getLength(a))[0];
}

/** Returns the methods that `observe` wraps, the preferred one of each role first. */
export function findMethods(sources: MethodSources): MethodSpec[] {
  const { names } = sources;
  const methods: MethodSpec[] = [];
  for (const [role, conventionalNames] of NAMES_BY_ROLE) {
    const matches = conventionalNames.filter((name) => names.includes(name) && fitsRole(sources, name, role));
    methods.push(...matches.map((name) => ({ role, name })));
  }
  for (const role of ['store', 'lookup'] as const) {
    if (methods.some((method) => method.role === role)) continue;
    const name = findByBody(
      sources,
      names.filter((unused) => !methods.some((method) => method.name === unused)),
      role,
    );
    if (name !== undefined) methods.push({ role, name });
  }
  // These may remove entries by themselves, as `prune()` does.
  const isTrimming = (name: string): boolean =>
    !methods.some((method) => method.name === name) &&
    !sources.isAsync(name) &&
    /\bdelete\b/.test(sources.getExpandedSource(name));
  return [...methods, ...names.filter(isTrimming).map((name): MethodSpec => ({ role: 'other', name }))];
}
