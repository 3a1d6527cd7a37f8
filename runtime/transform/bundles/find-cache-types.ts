import type { Node } from 'oxc-parser';
import { includesAll } from '../../adapters/memoizers/memoizer.js';
import { getPropertyName } from '../libraries/origin-resolver.js';
import type { FunctionNode } from '../syntax.js';
import { MAX_LIBRARY_FUNCTION_LENGTH } from './find-memoizers.js';

export interface BundledCacheType {
  libraryName: string;
  /** The class, or else `fn`. */
  definition: Node;
  /** The constructor, or the factory that returns the cache. */
  fn: FunctionNode;
  isFactory: boolean;
}

// These select the code to instrument by what minifiers keep. The runtime then checks the shape of each instance.
const METHODS_BY_CLASS: [libraryName: string, ...methods: string[]][] = [
  ['lru-cache', 'rforEach', 'dump', 'load', 'peek'],
  ['quick-lru', 'entriesAscending', 'entriesDescending', 'resize', 'peek'],
  ['tiny-lru', 'setWithEvicted', 'expiresAt', 'evict'],
  ['toad-cache', 'deleteMany', 'getMany', 'expiresAt', 'evict'],
];
const FRAGMENTS_BY_FUNCTION: [
  libraryName: string,
  kind: 'constructor' | 'factory',
  ...fragments: string[],
][] = [
  ['mnemonist', 'constructor', 'mnemonist/lru-', 'this.forward', 'this.backward'],
  ['mnemonist', 'constructor', 'this.deletedSize', 'getPointerArray', '.call(this'],
  ['lru.min', 'factory', '`max` must be a positive integer', 'onEviction', 'available'],
  ['tiny-lru', 'factory', 'Invalid max value', 'Invalid ttl value', 'Invalid resetT'],
];

function matchClass(fn: FunctionNode): BundledCacheType | undefined {
  const classBody = fn.parent?.parent;
  if (classBody?.type !== 'ClassBody') return undefined;
  const names = classBody.body.map(
    (member) => 'key' in member && getPropertyName(member.key, member.computed),
  );
  const match = METHODS_BY_CLASS.find(([, ...methods]) => methods.every((method) => names.includes(method)));
  return match && { libraryName: match[0], definition: classBody.parent as Node, fn, isFactory: false };
}

function matchFunction(fn: FunctionNode, code: string): BundledCacheType | undefined {
  if (fn.end - fn.start > MAX_LIBRARY_FUNCTION_LENGTH || fn.params.length === 0) return undefined;
  const text = code.slice(fn.start, fn.end).replaceAll('\\`', '`');
  const match = FRAGMENTS_BY_FUNCTION.find(([, , ...fragments]) => includesAll(text, ...fragments));
  return match && { libraryName: match[0], definition: fn, fn, isFactory: match[1] === 'factory' };
}

/** Finds the definitions of known cache classes and factories among `functions`. */
export function findCacheTypes(functions: FunctionNode[], code: string): BundledCacheType[] {
  const matches = functions.flatMap((fn) => {
    const isConstructor = fn.parent?.type === 'MethodDefinition' && fn.parent.kind === 'constructor';
    return (isConstructor ? matchClass(fn) : matchFunction(fn, code)) ?? [];
  });
  // The text of a module's wrapper matches as well as that of the function inside it.
  return matches.filter(
    ({ fn }) => !matches.some((other) => other.fn.start > fn.start && other.fn.end <= fn.end),
  );
}
