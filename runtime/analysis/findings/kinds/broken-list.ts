// A hand-written cache's linked list disagrees with itself or with its index.

import { KIND_BITS, SNAPSHOT, STRUCTURE } from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Snapshot } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import type { ListDefect, ListStructure } from '../../../protocol/list-structure.js';
import type { CacheState } from '../../../replay/cache-state.js';
import type { Timeline } from '../../../replay/timeline.js';
import { formatPlural } from '../../formatting/quantities.js';
import {
  type BrokenList,
  computeBrokenList,
  formatDefect,
  formatLink,
  formatOperation,
  formatOrder,
} from '../../list/index.js';
import type { FindingDefinition } from '../definition.js';
import type { CacheDetector, CacheStats, Evidence } from '../detection/detector.js';
import { type FaultyOperation, getMethodLocation } from '../detection/method-location.js';
import { type Advice, formatLineSuffix } from '../message.js';

export interface BrokenListEvidence extends Evidence, FaultyOperation {
  type: 'broken-list';
  /** The index of the event that first reported a defect, or -1 if the list was broken before the history. */
  event: number;
  /** The key of the operation. */
  key: KeyId | undefined;
  /** The list after that event. */
  list: BrokenList;
}

const MAX_DESCRIBED_DEFECTS = 3;

class BrokenListDetector implements CacheDetector<BrokenListEvidence> {
  readonly #cacheId: number;
  readonly #timeline: Timeline;
  #evidence: BrokenListEvidence | undefined;

  constructor(cacheId: number, timeline: Timeline) {
    this.#cacheId = cacheId;
    this.#timeline = timeline;
  }

  onEvent({ code, key, detail, fields }: CacheEvent, index: number): void {
    const kind = code & KIND_BITS;
    if (this.#evidence || (kind !== STRUCTURE && kind !== SNAPSHOT)) return;
    const structure = kind === SNAPSHOT ? (detail as Snapshot).structure : (detail as ListStructure);
    if (!structure?.defects.length) return;
    const before = this.#timeline.computeState(this.#cacheId, index) as CacheState;
    if (before.structure) this.#evidence = createEarlierEvidence(before);
    else {
      const after = this.#timeline.computeState(this.#cacheId, index + 1) as CacheState;
      // Inside a gap the entries are unknown. The snapshot that ends it has the defects again.
      if (!after.structure) return;
      const operation = kind === STRUCTURE && {
        event: index,
        key,
        method: structure.method,
        line: fields?.line,
      };
      this.#evidence = { ...createEarlierEvidence(after), ...operation };
    }
  }

  getEvidence({ head }: CacheStats): BrokenListEvidence | undefined {
    // Defects in the starting state have no event. Later ones have, which `onEvent` may not have read yet.
    return this.#evidence ?? (head.structure && createEarlierEvidence(head));
  }
}

/** Returns the evidence for a list that was broken by an operation outside the history. */
function createEarlierEvidence(state: CacheState): BrokenListEvidence {
  return {
    type: 'broken-list',
    event: -1,
    key: undefined,
    method: undefined,
    list: computeBrokenList(state),
  };
}

function getAdvice(defect: ListDefect, meta: CacheDescriptor): Advice {
  const [older, newer] = [formatLink(meta, 'older'), formatLink(meta, 'newer')];
  if (defect.kind === 'unlinked')
    return {
      fix: 'When a node leaves the list, delete its key from the index too. When it only moves, link it in again.',
    };
  if (defect.kind === 'unindexed')
    return { fix: 'When a key leaves the index or gets a new node, unlink its old node from the list too.' };
  if (defect.kind === 'cycle')
    return {
      fix: `Unlink a node from both of its neighbours before linking it in again, and then set both its ${newer} and its ${older}.`,
    };
  if (typeof defect.node === 'string')
    return {
      fix: 'When the node at an end of the list moves or is removed, point that end to its neighbour.',
    };
  return {
    fix: `Update both directions whenever a node is linked or unlinked, so that for any two neighbours:`,
    code: `a.${older} === b && b.${newer} === a`,
  };
}

export const brokenList: FindingDefinition<BrokenListEvidence> = {
  kind: 'broken-list',
  scope: 'cache',
  createDetector: (meta, timeline) => (meta.library ? new BrokenListDetector(meta.id, timeline) : undefined),
  supersedes: ['eviction-order', 'thrashing'],
  appliesToDependencies: true,
  getLocation: getMethodLocation,
  getFaultEvent: ({ event }) => event,
  findFaultSite: ({ key, method, event }, _calls, cache) =>
    key === undefined || (method !== 'lookup' && method !== 'store')
      ? undefined
      : { call: { cache, key, event }, breakpoint: { on: method === 'lookup' ? 'hit' : 'put', key } },
  describe(evidence, meta, formatCall) {
    const { event, key, method, list } = evidence;
    const formatKey = (key: KeyId): string => formatCall({ key });
    const lineSuffix = formatLineSuffix(getMethodLocation(evidence, meta)?.line);
    const cause = method
      ? `The list broke in ${formatOperation(meta, method, key === undefined ? '' : formatKey(key))}${lineSuffix}.`
      : event < 0
        ? 'The list broke in an operation that is not in the history.'
        : 'The list broke since its previous check.';
    const described = list.defects.slice(0, MAX_DESCRIBED_DEFECTS);
    const otherCount = list.defects.length - described.length + list.omittedCount;
    return {
      title: 'Broken linked list: its links and its index disagree',
      evidence: [
        cause,
        ...described.map((defect) => formatDefect(defect, meta, formatKey)),
        ...(otherCount > 0 ? [`It has ${formatPlural(otherCount, 'more defect')}.`] : []),
        `The list, newest first: ${formatOrder(list, formatKey)}.`,
      ].join(' '),
      ...getAdvice(described[0].defect, meta),
    };
  },
};
