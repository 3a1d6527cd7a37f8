import type { FindingDefinition } from './definition.js';
import type { Evidence } from './detection/detector.js';
import { brokenList } from './kinds/broken-list.js';
import { bypassed } from './kinds/bypassed.js';
import { cachedRejection } from './kinds/cached-rejection.js';
import { cycle } from './kinds/cycle.js';
import { deadlock } from './kinds/deadlock.js';
import { evictionOrder } from './kinds/eviction-order.js';
import { falsyResult } from './kinds/falsy-result.js';
import { freshArgument } from './kinds/fresh-argument.js';
import { growth } from './kinds/growth.js';
import { inheritedKey } from './kinds/inherited-key.js';
import { keyTooNarrow } from './kinds/key-too-narrow.js';
import { keyTooWide } from './kinds/key-too-wide.js';
import { mutatedArgument } from './kinds/mutated-argument.js';
import { mutatedResult } from './kinds/mutated-result.js';
import { narrowCell } from './kinds/narrow-cell.js';
import { neverStored } from './kinds/never-stored.js';
import { notMemoized } from './kinds/not-memoized.js';
import { outsideTable } from './kinds/outside-table.js';
import { overCapacity } from './kinds/over-capacity.js';
import { remade } from './kinds/remade.js';
import { sharedRow } from './kinds/shared-row.js';
import { stale } from './kinds/stale.js';
import { stampede } from './kinds/stampede.js';
import { store } from './kinds/store.js';
import { thrashing } from './kinds/thrashing.js';
import { ttlTooShort } from './kinds/ttl-too-short.js';
import { wrongSentinel } from './kinds/wrong-sentinel.js';
import { unstableValue } from './origins/unstable-value.js';

/** In order of severity: hangs and wrong results come first. */
const REGISTRY = [
  cycle,
  deadlock,
  brokenList,
  wrongSentinel,
  sharedRow,
  outsideTable,
  narrowCell,
  inheritedKey,
  keyTooNarrow,
  cachedRejection,
  stale,
  mutatedArgument,
  mutatedResult,
  evictionOrder,
  overCapacity,
  bypassed,
  remade,
  neverStored,
  notMemoized,
  falsyResult,
  unstableValue,
  freshArgument,
  keyTooWide,
  thrashing,
  ttlTooShort,
  stampede,
  growth,
  store,
] as const;

export type Finding = Parameters<(typeof REGISTRY)[number]['describe']>[0] & {
  /** The cache's id; for a group of caches, the newest one's. */
  cache: number;
};

export type FindingKind = Finding['type'];

export const FINDING_DEFINITIONS: readonly FindingDefinition<Evidence>[] = REGISTRY;
export const FINDING_KINDS: readonly FindingKind[] = [...new Set(REGISTRY.map(({ kind }) => kind))];

export function getDefinition(evidence: Evidence): FindingDefinition<Evidence> {
  return FINDING_DEFINITIONS.find(
    ({ kind, accepts }) => kind === evidence.type && (accepts?.(evidence) ?? true),
  ) as FindingDefinition<Evidence>;
}
