import * as Code from '../../protocol/event-codes.js';
import { type CacheDescriptor, type CacheEvent, createEmptyEvent } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import type { CacheState } from '../../replay/cache-state.js';
import type { Timeline } from '../../replay/timeline.js';
import { CacheAnalyzer } from './detection/cache-analyzer.js';
import type { CacheDetector, Evidence, GroupDetector } from './detection/detector.js';
import { SourceAnalyzer } from './detection/source-analyzer.js';
import { FINDING_DEFINITIONS, FINDING_KINDS, type Finding, getDefinition } from './registry.js';

/** The limit on the keys that all samples store together, and the number of events between checks of it. */
const MAX_SAMPLED_KEYS = 150_000;
const KEY_LIMIT_CHECK_INTERVAL = 32_768;

export interface ListOptions {
  /** By name, the number of caches that the page created past its registry's limit. */
  unlisted?: ReadonlyMap<string, number>;
}

/** The caches that one piece of code created. */
interface CacheGroup {
  newestCacheId: number;
  readonly detectors: GroupDetector<Evidence>[];
}

/**
 * Runs every registered detector over a timeline. Each event is read once, at a cost that does not grow with the
 * history, and memory is bounded.
 */
export class Findings {
  readonly #cacheAnalyzers = new Map<number, CacheAnalyzer>();
  readonly #sourceAnalyzers = new Map<number, SourceAnalyzer>();
  readonly #groups = new Map<string, CacheGroup>();
  #position = 0;
  #lastEventTime = 0;
  /** Undefined if the latest access was a hit. */
  #lastMissAnalyzer: CacheAnalyzer | undefined;
  #lastMissKey: KeyId | undefined;
  #lastMissIndex = 0;

  constructor(readonly timeline: Timeline) {}

  /** The index of the next event to read. */
  get position(): number {
    return this.#position;
  }

  /** Whether the log has unread events. */
  get isBehind(): boolean {
    return this.#position < this.timeline.log.end;
  }

  /** Whether a later `list` may differ even if no event arrives. */
  get dependsOnTime(): boolean {
    return this.#sourceAnalyzers.values().some((analyzer) => analyzer.dependsOnTime);
  }

  /** Reads the new events, or at most `limit` of them. */
  update(limit: number = Number.POSITIVE_INFINITY): this {
    const { log } = this.timeline;
    if (this.#position < log.start) {
      for (const sourceId of this.#sourceAnalyzers.keys())
        this.#processEvent({ ...createEmptyEvent(), code: Code.GAP, cache: sourceId }, 0);
      this.#position = log.start;
    }
    const end = Math.min(log.end, this.#position + limit);
    const event = createEmptyEvent();
    for (let index = this.#position; index < end; index++) {
      if (index % KEY_LIMIT_CHECK_INTERVAL === 0) this.#enforceKeyLimit();
      this.#processEvent(log.read(index, event), index);
    }
    if (end > this.#position) this.#lastEventTime = event.time;
    this.#position = end;
    this.#deleteTrimmedCaches();
    return this;
  }

  /** Returns the findings for the events read so far, the most severe kind first, and within it by time lost. */
  list({ unlisted }: ListOptions = {}): Finding[] {
    const { caches, endTime = 0 } = this.timeline;
    const now = Math.max(this.#lastEventTime, this.isBehind ? 0 : endTime);
    const candidates = [
      ...this.#cacheAnalyzers.values().flatMap((analyzer) =>
        dropSuperseded(analyzer.listEvidence()).map((evidence) => ({
          ...evidence,
          cache: analyzer.meta.id,
        })),
      ),
      ...this.#sourceAnalyzers.values().flatMap((analyzer) => analyzer.listEvidence(now)),
    ];
    // A fault in code that creates many caches is one finding, reported on the newest cache that has it.
    const byKindAndGroup = new Map<string, Evidence & { cache: number }>();
    for (const [index, finding] of candidates.entries()) {
      const analyzer = this.#cacheAnalyzers.get(finding.cache);
      if (!analyzer || !caches.has(finding.cache) || this.#isReplaced(analyzer)) continue;
      if (isCleared(finding)) continue;
      const id = `${finding.type} ${finding.identity === undefined ? getCacheGroupId(analyzer.meta) : index}`;
      if (!finding.suspected || (byKindAndGroup.get(id) ?? finding).suspected)
        byKindAndGroup.set(id, finding);
    }
    for (const [groupId, { newestCacheId, detectors }] of this.#groups) {
      const unlistedCount = unlisted?.get(caches.get(newestCacheId)?.name ?? '') ?? 0;
      for (const evidence of detectors.flatMap((detector) => detector.getEvidence(unlistedCount) ?? [])) {
        byKindAndGroup.set(`${evidence.type} ${groupId}`, { cache: newestCacheId, ...evidence });
        for (const kind of getDefinition(evidence).supersedes ?? [])
          byKindAndGroup.delete(`${kind} ${groupId}`);
      }
    }
    const found = [...byKindAndGroup.values()] as Finding[];
    // A function that bypasses its memoized wrapper needs no second one.
    const bypassingNames = new Set(found.map((finding) => finding.type === 'bypassed' && finding.name));
    return found
      .filter(
        ({ type, cache }) => type !== 'not-memoized' || !bypassingNames.has(caches.get(cache)?.name ?? ''),
      )
      .filter((finding) => isActionable(finding, caches.get(finding.cache)))
      .sort(
        (a, b) =>
          FINDING_KINDS.indexOf(a.type) - FINDING_KINDS.indexOf(b.type) ||
          (b.timeLost ?? 0) - (a.timeLost ?? 0),
      );
  }

  /** Returns the suspected findings that Verify has cleared, one for each kind and piece of code. `list` omits them. */
  listCleared(): Finding[] {
    const byKindAndGroup = new Map<string, Evidence & { cache: number }>();
    for (const analyzer of this.#cacheAnalyzers.values()) {
      const { meta, isVerified } = analyzer;
      for (const evidence of isVerified && this.timeline.caches.has(meta.id) ? analyzer.listEvidence() : [])
        if (isCleared(evidence))
          byKindAndGroup.set(`${evidence.type} ${getCacheGroupId(meta)}`, { ...evidence, cache: meta.id });
    }
    return [...byKindAndGroup.values()] as Finding[];
  }

  /** Whether a cache was garbage collected, as opposed to replaced or unobserved. Its code may create it again. */
  wasCollected(cacheId: number): boolean {
    return this.#cacheAnalyzers.get(cacheId)?.isCollected === true;
  }

  #processEvent(event: CacheEvent, index: number): void {
    const { code, cache } = event;
    const kind = code & Code.KIND_BITS;
    if (kind === Code.GAP) {
      this.#sourceAnalyzers.get(cache)?.processEvent(event, index);
      for (const analyzer of this.#cacheAnalyzers.values())
        if (analyzer.meta.source.id === cache) analyzer.processGap(event, index);
      return;
    }
    // An unused cache, such as an earlier test's that is collected now, joins no group.
    const analyzer =
      this.#cacheAnalyzers.get(cache) ?? (kind === Code.DISPOSED ? undefined : this.#addCache(cache));
    if (analyzer === undefined) return;
    const { meta } = analyzer;
    const call =
      meta.kind === 'function'
        ? this.#sourceAnalyzers.get(meta.source.id)?.processEvent(event, index, !meta.uncached)
        : undefined;
    analyzer.processEvent(event, index, call);
    if (Code.isAccess(kind)) this.#trackDelegation(analyzer, event, index);
  }

  /** Notifies a cache whose miss is directly followed by a hit of the same key in another cache. */
  #trackDelegation(analyzer: CacheAnalyzer, { code, key }: CacheEvent, index: number): void {
    const missed = this.#lastMissAnalyzer;
    const isHit = (code & Code.KIND_BITS) === Code.HIT;
    if (isHit && missed && missed !== analyzer && key === this.#lastMissKey)
      missed.recordDelegation(this.#lastMissIndex);
    this.#lastMissAnalyzer = isHit ? undefined : analyzer;
    this.#lastMissKey = key;
    this.#lastMissIndex = index;
  }

  /** Whether a hot reload replaced the cache. The new code may have fixed its faults. */
  #isReplaced({ meta, head }: CacheAnalyzer): boolean {
    return head.disposed && (this.#groups.get(getCacheGroupId(meta))?.newestCacheId ?? meta.id) !== meta.id;
  }

  #addCache(cacheId: number): CacheAnalyzer {
    const meta = this.timeline.caches.get(cacheId) as CacheDescriptor;
    const createDetectors = (scope: 'cache' | 'sample'): CacheDetector<Evidence>[] =>
      FINDING_DEFINITIONS.flatMap((definition) =>
        definition.scope === scope &&
        hasOwnDetectors(meta) &&
        (!meta.uncached || definition.appliesToUncached)
          ? (definition.createDetector(meta, this.timeline) ?? [])
          : [],
      );
    const groupHooks =
      meta.perInstance || meta.uncached
        ? []
        : this.#joinGroup(meta).detectors.map((detector) => detector.addCache(cacheId));
    const analyzer = new CacheAnalyzer(
      meta,
      this.timeline.getLatestState(cacheId) as CacheState,
      createDetectors,
      groupHooks,
    );
    this.#cacheAnalyzers.set(cacheId, analyzer);
    if (!this.#sourceAnalyzers.has(meta.source.id)) {
      const detectors = FINDING_DEFINITIONS.flatMap((definition) =>
        definition.scope === 'source' ? definition.createDetector(this.timeline) : [],
      );
      this.#sourceAnalyzers.set(meta.source.id, new SourceAnalyzer(detectors));
    }
    return analyzer;
  }

  #joinGroup(meta: CacheDescriptor): CacheGroup {
    const groupId = getCacheGroupId(meta);
    const isMember = (cacheId: number): boolean => {
      const analyzer = this.#cacheAnalyzers.get(cacheId);
      return analyzer !== undefined && getCacheGroupId(analyzer.meta) === groupId;
    };
    const detectors =
      this.#groups.get(groupId)?.detectors ??
      FINDING_DEFINITIONS.flatMap((definition) =>
        definition.scope === 'group' && hasOwnDetectors(meta)
          ? (definition.createDetector(meta, isMember) ?? [])
          : [],
      );
    const group = { newestCacheId: meta.id, detectors };
    this.#groups.set(groupId, group);
    return group;
  }

  #deleteTrimmedCaches(): void {
    const { caches } = this.timeline;
    for (const cacheId of this.#cacheAnalyzers.keys())
      if (!caches.has(cacheId)) this.#cacheAnalyzers.delete(cacheId);
    for (const [groupId, { newestCacheId }] of this.#groups)
      if (!caches.has(newestCacheId)) this.#groups.delete(groupId);
    const sourceIds = new Set(this.#cacheAnalyzers.values().map(({ meta }) => meta.source.id));
    for (const sourceId of this.#sourceAnalyzers.keys())
      if (!sourceIds.has(sourceId)) this.#sourceAnalyzers.delete(sourceId);
  }

  /** Ends the largest samples early until all of them together are within MAX_SAMPLED_KEYS. */
  #enforceKeyLimit(): void {
    const analyzers = [...this.#cacheAnalyzers.values()];
    let keyCount = analyzers.reduce((sum, analyzer) => sum + analyzer.keyCount, 0);
    if (keyCount <= MAX_SAMPLED_KEYS) return;
    for (const analyzer of analyzers.sort((a, b) => b.keyCount - a.keyCount)) {
      if (keyCount <= MAX_SAMPLED_KEYS) return;
      keyCount -= analyzer.keyCount;
      analyzer.endSample();
    }
  }
}

/** The keys of a React cache are instances, so what detectors infer from keys and sizes does not apply to it. */
function hasOwnDetectors({ react }: CacheDescriptor): boolean {
  return react === undefined;
}

function isCleared({ verification }: Evidence): boolean {
  return verification?.outcome === 'cleared';
}

function dropSuperseded(evidenceList: Evidence[]): Evidence[] {
  const superseded = evidenceList.flatMap((evidence) =>
    isCleared(evidence) ? [] : (getDefinition(evidence).supersedes ?? []),
  );
  return evidenceList.filter(({ type }) => !superseded.includes(type));
}

/** The user cannot fix a dependency's inefficient cache. */
function isActionable(finding: Finding, meta: CacheDescriptor | undefined): boolean {
  return !meta?.dependency || (!finding.suspected && getDefinition(finding).appliesToDependencies === true);
}

/** Identifies the code that created a cache. Two functions named `dfs` differ by location, where that is known. */
export function getCacheGroupId({ source, name, place: location }: CacheDescriptor): string {
  return `${source.id} ${name} ${location ? `${location.file}:${location.line}` : ''}`;
}
