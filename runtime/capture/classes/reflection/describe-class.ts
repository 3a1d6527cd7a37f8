// Builds for `observe` what the transform builds from a syntax tree. It has only the instance's fields and the text of
// its methods, so the result is a first guess that the monitor corrects at run time.

import { isObject } from '../../../cache/is-object.js';
import { preserveRegExpStatics } from '../../../protocol/regexp-statics.js';
import { isProxy } from '../../values/proxy.js';
import { getFunctionName, getOwnValue, getPrototypeChain } from '../../values/reflection.js';
import type { ClassSpec, RootReader } from '../class-spec.js';
import { readPolicyName } from '../policy-names.js';
import { getContainerType, isCollectionType, OBJECT_TYPE } from '../state/containers.js';
import { isReadableArray, readPath, readStatePath } from '../state/fields.js';
import { findCapacityField } from './capacity-field.js';
import { findMethods } from './method-roles.js';
import { MethodSources } from './method-sources.js';

export interface ClassDescription {
  spec: ClassSpec;
  reader: RootReader;
  /** One of its methods assigns to another, which discards the wrapper. */
  replacesMethods: boolean;
}

/** Why an object that has a lookup and a store method cannot be described. */
export type Obstacle = 'transformed' | 'unreachable';

type Path = PropertyKey[];

const formatPath = (path: Path): string => path.map(String).join('.');
const removeDuplicates = (paths: Path[]): Path[] => [
  ...new Map(paths.map((path) => [formatPath(path), path])).values(),
];

function isDictionary(value: unknown): boolean {
  if (getContainerType(value) !== OBJECT_TYPE) return false;
  const [prototype, base] = getPrototypeChain(value as object);
  return !prototype || !base;
}

/** Returns the paths of the containers that the `lookup` text reads by key. */
function findIndexPaths(instance: object, lookup: string, store: string): Path[] {
  const isCollection = (path: Path): boolean => isCollectionType(getContainerType(readPath(instance, path)));
  const listPaths = (pattern: RegExp): Path[] =>
    Array.from(lookup.matchAll(pattern), ([, path]) => path.split('.').slice(1));
  const indexed = listPaths(/\bthis((?:\.[\w$]+)+)\[/g);
  const direct = [
    ...listPaths(/\bthis((?:\.[\w$]+)+)\??\.(?:get|has)\(/g).filter(isCollection),
    ...indexed.filter((path) => isDictionary(readPath(instance, path))),
  ];
  if (direct.length > 0) return removeDuplicates(direct);
  // The method reaches the field through a variable or a symbol.
  const isMentioned = (key: PropertyKey): boolean =>
    [lookup, store].every((source) =>
      typeof key === 'string'
        ? new RegExp(`(?<![\\w$#])${RegExp.escape(key)}(?![\\w$])`).test(source)
        : source.includes('this['),
    );
  const aliased = Reflect.ownKeys(instance)
    .filter(isMentioned)
    .map((key) => [key]);
  const collections = aliased.filter(isCollection);
  if (collections.length > 0) return collections;
  if (/#[\w$]+\??\.(?:get|has)\(|#[\w$]+\[/.test(lookup)) return [];
  // As in `const { state } = this; state.map.get(key)`.
  const nested = Array.from(lookup.matchAll(/\.([\w$]+)(?:\[|\??\.(?:get|has)\()/g))
    .flatMap(([, name]) => aliased.map((path) => [...path, name]))
    .filter((path) => isCollection(path) || isDictionary(readPath(instance, path)));
  if (nested.length > 0) return removeDuplicates(nested);
  const dictionaries = lookup.includes('[')
    ? aliased.filter((path) => isDictionary(readPath(instance, path)))
    : [];
  return dictionaries.length > 0
    ? dictionaries
    : indexed.filter((path) => isReadableArray(readPath(instance, path))).slice(0, 1);
}

function guessPolicy(
  className: string,
  lookup: string,
  store: string,
  indexNames: string[],
): ClassSpec['policy'] {
  const namedPolicy = (['lfu', 'sieve', 'fifo'] as const).find((policy) =>
    className.toLowerCase().includes(policy),
  );
  if (namedPolicy) return namedPolicy;
  const assignments = Array.from(store.matchAll(/this\.([\w$]+)\s*=\s*this\.([\w$]+)\s*[;,\n}]/g));
  if (assignments.some(([, old, young]) => indexNames.includes(old) && indexNames.includes(young)))
    return 'two-generation';
  const reinserts = /\bdelete\b/.test(lookup) && /\.(?:set|add)\(|\]\s*=[^=]/.test(lookup);
  return reinserts || /\.splice\(|\.(?:next|prev|newer|older)\s*=[^=]/.test(lookup) ? 'lru' : undefined;
}

function describeInstance(instance: object): ClassDescription | Obstacle | undefined {
  const sources = new MethodSources(instance);
  const methods = findMethods(sources);
  const [lookup, store] = (['lookup', 'store'] as const).map((role) => {
    const method = methods.find((candidate) => candidate.role === role);
    return method && sources.getExpandedSource(method.name);
  });
  if (lookup === undefined || store === undefined) return undefined;
  if (lookup.includes('.recordReturn(')) return 'transformed';
  const indexPaths = findIndexPaths(instance, lookup, store);
  const extendsMap =
    isCollectionType(getContainerType(instance)) &&
    (lookup.trim() === '' || /\bsuper\.|\.prototype\./.test(lookup));
  if (indexPaths.length === 0 && !extendsMap) return 'unreachable';

  const indexNames = indexPaths.map(formatPath);
  // The state is the instance's fields, and those of the objects that hold an index.
  const fieldPaths = [[], ...indexPaths.map((path) => path.slice(0, -1))]
    .flatMap((path) => Reflect.ownKeys(readPath(instance, path) as object).map((key) => [...path, key]))
    .filter((path) => typeof readPath(instance, path) !== 'function');
  const paths = removeDuplicates([...indexPaths, ...fieldPaths]);
  const roots = paths.map((path, index) => ({
    name: formatPath(path),
    ...(index < indexPaths.length && { role: 'index' as const }),
  }));
  const enforced = findCapacityField(instance, store);
  const trimming = methods.map(({ role, name }) => (role === 'other' ? sources.getExpandedSource(name) : ''));
  const capacity = enforced ?? findCapacityField(instance, trimming.join(''));
  if (capacity) paths.push(capacity.path);
  const className = getFunctionName(getOwnValue(getPrototypeChain(instance)[0] ?? {}, 'constructor'));
  const spec: ClassSpec = {
    metadata: { name: ['', 'Object'].includes(className) ? 'This cache' : className },
    roots,
    methods,
    capacity: capacity && { isWeight: capacity.isWeight, isSoft: !enforced },
    policy: guessPolicy(className, lookup, store, indexNames),
    ...readPolicyName(className),
    valueField: Array.from(
      lookup.matchAll(/\breturn [^;\n]*[\w$)\]]\??\.([\w$]+)\s*(?:[;\n}:]|\?\?)/g),
      ([, name]) => name,
    )[0],
    unlimited: true,
    isObserved: true,
  };
  const allSources = methods.map(({ name }) => sources.getExpandedSource(name)).join('');
  const replacesMethods = methods.some(({ name }) =>
    new RegExp(`this\\.${RegExp.escape(name)}\\s*=[^=]`).test(allSources),
  );
  return { spec, reader: (_, index) => readStatePath(instance, paths[index]), replacesMethods };
}

/** Returns undefined if `instance` has no lookup method and store method. */
export function describeClass(instance: unknown): ClassDescription | Obstacle | undefined {
  if (!isObject(instance) || isProxy(instance)) return undefined;
  return preserveRegExpStatics(() => describeInstance(instance));
}
