// What a cache depends on: its node in the dependency graph, and the unstable values that make it miss.

import type { SourceLocation } from './events.js';

/** Where an expression stands. A `property` is one of an object literal, and an `argument` is one of a hook. */
export const ORIGIN_ROLES = ['variable', 'prop', 'property', 'argument', 'default', 'return'] as const;
/** Why the expression cannot simply be wrapped in a hook. */
export const ORIGIN_OBSTACLES = ['loop', 'class', 'mutation', 'condition'] as const;
export const VALUE_TYPES = ['object', 'array', 'function', 'element'] as const;

/** An expression of a component or custom hook that creates a value each time it is evaluated. */
export interface Origin {
  place: SourceLocation;
  /** The component or custom hook that contains it. */
  component: string;
  /** The variable, prop or property that holds the value. For an argument, the hook that receives it. */
  name: string;
  role: (typeof ORIGIN_ROLES)[number];
  /** The variable that the fix declares. It equals `name` if the fix replaces that variable's declaration. */
  variable: string;
  /** The expression's source text, abbreviated with `…` if it is long or compiled. */
  code: string;
  /** The values of the render that it reads, as the items of a dependency array. */
  inputs: string[];
  /** It calls a function, so it may not be safe to evaluate when its module loads. */
  hasCall?: boolean;
  obstacle?: (typeof ORIGIN_OBSTACLES)[number];
  /** The location of the outermost object literal that contains it. */
  parent?: SourceLocation;
}

/** A value that was replaced although nothing that it is made from had changed. */
export interface Cause {
  /** The dependency or prop through which it reaches the cache. */
  input: string;
  valueType: (typeof VALUE_TYPES)[number];
  /** Absent if the code that creates it is not instrumented. */
  origin?: Origin;
  /** Without an origin: the graph node of the memo that the value defeated first, if that is another memo. */
  upstreamId?: number;
  /** A hot reload has replaced the origin's module, or its call has since returned an existing value. */
  isWithdrawn?: boolean;
}

export interface DependencyInput {
  /** The `id` of another node, or of a function that is no cache. */
  id: number;
  name?: string;
}

/** A selector or a memo, with those whose results it reads. */
export interface DependencyNode {
  /** Unique within its source. It is not the cache's id, which differs between readers. */
  id: number;
  inputs: DependencyInput[];
}

export const MAX_CAUSES = 100;
export const MAX_DEPENDENCY_INPUTS = 100;

/** Identifies the origin at a location. Each cache has its own copy of an `Origin`. */
export function getLocationId({ file, line, column }: SourceLocation): string {
  return `${file}:${line}:${column}`;
}

/** Returns the indexes that the event field `causes` lists, or none if one of them is not in `causes`. */
export function parseCauseIndexes(field: string | undefined, causes: readonly Cause[] = []): number[] {
  const indexes = field ? field.split(',', MAX_CAUSES).map(Number) : [];
  return indexes.every((index) => causes[index] !== undefined) ? indexes : [];
}
