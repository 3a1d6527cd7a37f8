import type { Target, TargetEntry } from '../cache/probe.js';
import type { CacheInfo, CacheMetadata, Feature } from '../protocol/events.js';
import type { FullAttachment } from './built-in.js';
import type { CacheTracker } from './cache-tracker.js';
import { copyEntry, type ShadowEntry } from './recording/shadow-cache.js';
import { restoreAllEntries, restorePlacements } from './restore.js';

const NO_KEY = Symbol('no key');

function getUnsupportedFeatures(library: string, attachment: FullAttachment): CacheMetadata['lacks'] {
  const lacks: Partial<Record<Feature, string>> = {
    calls: `${library} does not say when a computation starts and ends, so there is no call tree. memoize from lru-lens has one.`,
  };
  if (!attachment.resize) lacks.resize = `${library} cannot be resized from the panel.`;
  const formatUnsupported = (action: string): string => `The adapter for ${library} cannot ${action}.`;
  if (!attachment.set)
    Object.assign(lacks, {
      edit: formatUnsupported('change a value'),
      add: formatUnsupported('add an entry'),
    });
  if (!attachment.delete) lacks.delete = formatUnsupported('delete an entry');
  if (!attachment.promote) lacks.move = formatUnsupported('move an entry');
  if (!attachment.clear) lacks.clear = formatUnsupported('clear the cache');
  if (!attachment.recompute)
    lacks.recompute = `${library} does not expose a function to run again for a key.`;
  if (!attachment.fn) lacks.source = `${library} does not expose the function that computes its values.`;
  return { ...lacks, ...attachment.metadata?.lacks };
}

/** Returns the `Target` through which the devtools read and edit an observed cache. */
export function createObservedTarget(
  attachment: FullAttachment,
  tracker: CacheTracker,
  site: Pick<CacheMetadata, 'name' | 'place' | 'dependency'>,
  library: string,
): Target {
  const runEdit = (key: unknown, change: () => void): void => {
    const outer = tracker.edit;
    tracker.edit = { key };
    try {
      change();
    } finally {
      tracker.edit = outer;
    }
  };
  const readEntry = (pick: () => ShadowEntry | undefined): TargetEntry | undefined => {
    tracker.recover();
    const entry = pick();
    return entry && copyEntry(entry);
  };
  const runMuted = (change: () => void): void => {
    tracker.isMuted = true;
    try {
      runEdit(NO_KEY, change);
    } finally {
      tracker.isMuted = false;
    }
  };
  const target: Target & Pick<CacheTracker, 'counted' | 'publish'> = {
    get probe(): Target['probe'] {
      return tracker.probe;
    },
    set probe(probe) {
      tracker.probe = probe;
    },
    get counted(): boolean {
      return tracker.counted;
    },
    publish: (): void => tracker.publish(),
    get droppedEventCount(): number {
      return tracker.droppedEventCount;
    },
    metadata: {
      kind: 'cache',
      ...attachment.metadata,
      ...site,
      library,
      order: attachment.order ?? 'recency',
      lacks: getUnsupportedFeatures(library, attachment),
    },
    info(): CacheInfo {
      tracker.recover();
      const { hits, misses, evictions, shadow, maxSize } = tracker;
      return { hits, misses, evictions, size: shadow.size, maxSize };
    },
    list(): TargetEntry[] {
      if (tracker.counted) tracker.republish();
      tracker.recover();
      return tracker.shadow.list();
    },
    findEntry: (key) => readEntry(() => tracker.shadow.get(key)),
    order: {
      getNewest: () => readEntry(() => tracker.shadow.newest),
      getOldest: () => readEntry(() => tracker.shadow.oldest),
      getOlder: (key) => readEntry(() => tracker.shadow.get(key)?.older),
    },
    getWeight: (): number => tracker.shadow.weight,
    fn: attachment.fn,
    createCallKey: attachment.createCallKey,
    recompute: attachment.recompute,
  };
  if (attachment.set) target.write = (key, value): void => runEdit(key, () => attachment.set?.(key, value));
  if (attachment.delete) target.deleteEntry = (key): void => runEdit(key, () => attachment.delete?.(key));
  if (attachment.promote) target.promote = (key): void => runEdit(key, () => attachment.promote?.(key));
  if (attachment.clear) target.clear = (): void => runEdit(NO_KEY, () => attachment.clear?.());
  if (attachment.resize) target.setMaxSize = (size): void => runEdit(NO_KEY, () => attachment.resize?.(size));
  if (attachment.set) {
    target.restore = (entries, info): void =>
      runMuted(() => restoreAllEntries(attachment, tracker, entries, info));
    target.restoreEntries = (placements, evictions): void => {
      runMuted(() => restorePlacements(attachment, tracker, placements));
      tracker.evictions = evictions;
    };
  }
  return target;
}
