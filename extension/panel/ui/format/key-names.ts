import {
  type CacheKey,
  type DifferenceFinder,
  DistinctLabels,
  escapeAmbiguousCharacters,
  findKeyDifferences,
  LabelTruncator,
  type NamedCache,
} from '../../../../runtime/analysis/formatting/index.js';
import type { KeyId } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { sliceTokens, type Token, tokenizePreview } from './preview-tokens.js';

export type { CacheKey, NamedCache };

/** The page truncates labels, but a file or a forged message may contain longer ones. */
const MAX_CHARACTERS = 2000;
const SAMPLED_ENTRIES = 100;
const SAMPLED_EVENTS = 200;
const SAMPLE_TTL_MS = 1000;

/**
 * Produces distinct labels for keys that are shown together. It reads the keys only if a label is truncated.
 */
export class KeyNames {
  readonly #labels: DistinctLabels;
  readonly #truncator: LabelTruncator;

  constructor(getKeys: () => CacheKey[], findDifferences?: DifferenceFinder) {
    let cachedKeys: CacheKey[] | undefined;
    const getCachedKeys = (): CacheKey[] => {
      cachedKeys ??= getKeys();
      return cachedKeys;
    };
    this.#labels = new DistinctLabels(getCachedKeys, findDifferences);
    this.#truncator = new LabelTruncator(() => getCachedKeys().map((key) => this.getFullLabel(...key)));
  }

  /** Returns the longest available label. If the page truncated the distinguishing part, it says what differs. */
  getFullLabel(cache: NamedCache, id: KeyId): string {
    const label = escapeAmbiguousCharacters(this.#labels.getLabel(cache, id));
    return label.length > MAX_CHARACTERS ? `${label.slice(0, MAX_CHARACTERS)}…` : label;
  }

  /** @param label A result of `getFullLabel`. */
  truncateLabel(label: string, maxLength: number): string {
    return this.#truncator.truncateLabel(label, maxLength);
  }

  /** Like `truncateLabel`, but returns tokens that keep the kinds that they have in the full label. */
  getTokens(cache: NamedCache, label: string, maxLength: number): Token[] {
    const name = cache.kind === 'function' ? label.slice(0, cache.name.length + 1) : '';
    const tokens = tokenizePreview(label.slice(name.length));
    if (name) tokens.unshift({ kind: 'plain', text: name });
    return label.length <= maxLength
      ? tokens
      : sliceTokens(tokens, this.#truncator.selectSpans(label, maxLength));
  }
}

/** The labels must not keep a timeline alive that was cleared. */
function createDifferenceFinder(source: WeakRef<Timeline>): DifferenceFinder {
  return (cache, ids) => {
    const timeline = source.deref();
    return timeline && 'id' in cache ? findKeyDifferences(timeline, cache.id as number, ids) : new Map();
  };
}

/** The newest entries of a cache, and the keys of its latest events. */
function sampleKeys(timeline: Timeline, cacheId: number): CacheKey[] {
  const { log } = timeline;
  const [cache, state] = [timeline.caches.get(cacheId), timeline.getLatestState(cacheId)];
  if (!cache || !state) return [];
  const ids = new Set<KeyId | undefined>();
  for (
    let slot = state.getOlderSlot(0);
    slot !== 0 && ids.size < SAMPLED_ENTRIES;
    slot = state.getOlderSlot(slot)
  )
    ids.add(state.keys[slot]);
  const end = timeline.getLastChangePosition(cacheId);
  for (let index = Math.max(log.start, end - SAMPLED_EVENTS); index < end; index++) {
    if (log.getCacheId(index) === cacheId) ids.add(log.getFields(index)?.args).add(log.getKey(index));
  }
  return [...ids].flatMap((id): CacheKey[] => (id === undefined ? [] : [[cache, id]]));
}

/**
 * For the rows of a list. If all rows have the same key, a sample of the cache's keys is added for
 * comparison.
 */
export function createViewKeyNames(
  timeline: Timeline,
  cacheId: number,
  getVisibleKeys: () => CacheKey[],
): KeyNames {
  return new KeyNames(
    () => {
      const keys = getVisibleKeys();
      return keys.some(([, id]) => id !== keys[0][1]) ? keys : [...keys, ...sampleKeys(timeline, cacheId)];
    },
    createDifferenceFinder(new WeakRef(timeline)),
  );
}

const samples = new WeakMap<NamedCache, { names: KeyNames; changedAt: number; takenAt: number }>();

/**
 * For a key outside a list. The sample of a busy cache is reused for `SAMPLE_TTL_MS`, so that labels do not
 * flicker.
 */
export function getCacheKeyNames(timeline: Timeline, cache: NamedCache & { id: number }): KeyNames {
  const [changedAt, now] = [timeline.getLastChangePosition(cache.id), performance.now()];
  const last = samples.get(cache);
  const isSampleFresh = last && changedAt > SAMPLED_EVENTS && now - last.takenAt < SAMPLE_TTL_MS;
  if (last && (last.changedAt === changedAt || isSampleFresh)) return last.names;
  // The sample must not keep a timeline alive that was cleared.
  const source = new WeakRef(timeline);
  const names = new KeyNames(() => {
    const alive = source.deref();
    return alive ? sampleKeys(alive, cache.id) : [];
  }, createDifferenceFinder(source));
  samples.set(cache, { names, changedAt, takenAt: now });
  return names;
}
