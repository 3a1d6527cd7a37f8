// Tries each shape of memo table on a function, the common ones first.

import type { Node } from 'oxc-parser';
import type { StorageSpec } from '../../../capture/index.js';
import { type Cell, CellResolver, type Store } from '../cells/cell-resolver.js';
import type { Lookup } from '../cells/lookups.js';
import type { FunctionBody } from '../function-body.js';
import { findPartnerCalls, findSelfCalls } from '../function-name.js';
import { mayServeCell } from '../prefilter.js';
import { findCallerTable } from '../shapes/caller-table.js';
import { findFieldTable } from '../shapes/field-table.js';
import { findIndirectTable } from '../shapes/indirect-tests.js';
import { findMarkTable } from '../shapes/mark-table.js';
import { findMisreadTable } from '../shapes/misread-table.js';
import { findBooleanTable, findPlainTable } from './plain-table.js';

/** The accesses to a table in one function that belong to no call of its own: a partner's stores, or a caller's lookups. */
export interface DetachedAccesses {
  cells: CellResolver;
  lookups: Lookup[];
  stores: Store[];
}

export interface FoundTable {
  cells: CellResolver;
  cell: Cell;
  /** More than one only if they are in mutually exclusive branches. */
  lookups: Lookup[];
  /**
   * Lookups of other keys directly after a single lookup, such as a symmetric key. A call misses if all of them
   * fail.
   */
  retries: Lookup[];
  /** Every write to the table, including those in nested functions. */
  stores: Store[];
  detached?: DetachedAccesses[] | undefined;
  /** Set if the callers make the lookups: the index of the parameter for each key, or none for a composed key. */
  callerKeyIndexes?: number[];
  /** Absent if a cell simply holds its result or a sentinel. */
  storage?: StorageSpec | undefined;
  /** The cell of the result, if `cell` holds only a mark. */
  resultCell?: Cell;
  /** A result may change after the last of `stores`. */
  completesAtReturn?: boolean;
}

const NO_STORE = 'it never writes to a cell, as in memo[i] = value or memo.set(key, value)';
const NO_LOOKUP =
  'no lookup was found. It must test a cell such as memo[i] or memo.get(key), outside any loop, and fill it when it is empty';

/**
 * Returns the memo table of a function, or the reason why it has none.
 *
 * @param isForced A `lru-lens-watch` directive applies, so the heuristics are skipped.
 */
export function findTable(body: FunctionBody, isForced: boolean): FoundTable | string {
  const cells = new CellResolver(body);
  const stores = cells.findStores();
  const selfCalls = findSelfCalls(body);
  const isLikely = selfCalls.length > 0 || mayServeCell(body.getText(body.body));
  const plain =
    isLikely || stores.length > 0 ? findPlainTable(cells, stores, () => selfCalls, isForced) : undefined;
  const byCallers = findCallerTable(cells, selfCalls);
  // The first lookup at a call site may look like the function's own.
  if (plain && !byCallers?.lookups.some(({ node }) => node === plain.lookups[0].node)) return plain;
  let calls: Node[] | undefined;
  const findRecursiveCalls = (): Node[] => {
    calls ??= [...selfCalls, ...findPartnerCalls(body)];
    return calls;
  };
  return (
    byCallers ??
    (selfCalls.length > 0 ? findBooleanTable(cells, stores, () => selfCalls) : undefined) ??
    (isLikely
      ? (findMarkTable(cells, findRecursiveCalls) ?? findIndirectTable(body, findRecursiveCalls))
      : undefined) ??
    findFieldTable(body, selfCalls) ??
    findMisreadTable(cells, stores, selfCalls) ??
    (stores.length > 0 ? NO_LOOKUP : NO_STORE)
  );
}
