import type { CacheMetadata } from '../../protocol/events.js';

/** A parameter, or a property of one, from which a function computes the value that it stores. */
export interface ValueInput {
  /** The parameter's index. */
  index: number;
  /** The property names that lead from the parameter to the input. */
  fields: string[];
  /** The key is derived from it. */
  isInKey?: boolean;
  /** The key is derived from another part of the same parameter. */
  isBesideKey?: boolean;
}

/** How to resolve a table from a value that each call passes: call that if `call`, then read `fields`. */
export interface AccessPath {
  call?: boolean;
  fields?: string[];
}

/** A table of marks, such as a visited table. Constants are JSON, `undefined`, `Infinity` or `-Infinity`. */
export interface MarkStorageSpec {
  type: 'marks';
  /** The constants that a filled cell may hold. */
  marks: string[];
  /** By mark, the constant that a hit returns. */
  results?: string[];
  /** A hit returns a cell of a second table instead. With `accumulates`, a miss reads that cell before it writes it. */
  resultTable?: { steps: boolean[]; accumulates: boolean };
}

export type StorageSpec =
  | MarkStorageSpec
  /** One member of a cell's container tells whether it is empty. */
  | { type: 'member'; member: string }
  /** The cells below the row's length are filled. */
  | { type: 'length' }
  /** Each key is an object, and holds its result in the property `name`. */
  | { type: 'field'; name: string };

/** What the build plugin knows of a function that reads and fills a table. */
export interface TableSpec {
  metadata: Pick<
    CacheMetadata,
    | 'name'
    | 'place'
    | 'dependency'
    | 'parameters'
    | 'guards'
    | 'resultParameters'
    | 'selfCaller'
    | 'worksAfterHit'
    | 'checksExpiry'
  >;
  /** The path from the table to a cell: for each index, whether it is a Map's key and not a property. */
  steps: boolean[];
  /** The parameters that a composite key such as `${i},${j}` is built from. They are the entry's label. */
  keyParameterIndexes?: number[];
  /** What its stored value is computed from, for `CallerMonitor`. */
  inputs?: ValueInput[];
  /** It stores with `put`, which no table has, so it is watched only as the caller of a cache class. */
  storesWithPut?: boolean;
  /** It creates each entry as state for its callers to update, so a mutated entry is no fault. */
  storesInitialState?: boolean;
  /** The last parameter gathers the remaining arguments. */
  rest?: boolean;
  /** It may call other functions before its lookup, so its call is reported on entry. */
  callsBeforeLookup?: boolean;
  /** An exception from a watched call under it always exits it too. */
  propagatesErrors?: boolean;
  /** From `TableCall.tableSource` to the table, on entry. */
  accessPath?: AccessPath;
  /** From `TableCall.resultSource` to the table of results, if this one holds only marks. */
  resultAccessPath?: AccessPath;
  /** Absent if a cell simply holds its result or a sentinel. */
  storage?: StorageSpec;
  /** A result may change after the last reported write, so its cell is read again when the miss returns. */
  completesAtReturn?: boolean;
  /** Its lookup reads with `at`, for which a negative index names another cell than it does in a write. */
  readsWithAt?: boolean;
  /** Its callers make the lookups, with a key that equals the reported arguments or is composed of them. */
  callerLookups?: 'arguments' | 'composed';
  /** The name of a method, by which its function is found on `this`. */
  method?: string;
  /** The index of the parameter that receives the table, if one does. */
  tableParameterIndex?: number;
  /** The line of a call to itself that does not pass the table on. */
  droppedTableLine?: number;
  /** Why it cannot be run again for an entry. */
  noRerunReason?: string;
  /** It reads other cells than those of its lookups, so it would not work with a table that keeps nothing. */
  readsOtherCells?: boolean;
  /** The source text of its lookup's condition, and of the literal that this compares the cell with. */
  lookupText?: string;
  sentinelText?: string;
  /** Another function fills the same table, so what this one finds there was not given at the start. */
  shared?: boolean;
  /** Every call is watched, however many there are. */
  unlimited?: boolean;
}

export function createTableMetadata(
  spec: TableSpec,
  unsupportedFeatures: CacheMetadata['lacks'],
): CacheMetadata {
  const keyMode = spec.keyParameterIndexes ? 'custom' : 'identity';
  return {
    ...spec.metadata,
    kind: 'function',
    keyMode,
    library: 'hand-written',
    order: 'insertion',
    lacks: unsupportedFeatures,
  };
}
