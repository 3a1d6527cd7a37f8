// The page truncates large objects and long strings, so different keys can have equal labels. This annotates the
// arguments in which such keys differ: with the differing property if the page compared them, and otherwise with
// an ordinal, as in `f({…} variant 2, […] copy 2, true)`.

import type { ArgumentChange } from '../../protocol/argument-changes.js';
import type { CacheMetadata } from '../../protocol/events.js';
import {
  formatKeyLabel,
  getKeyIdentity,
  getKeyParts,
  getPartLabels,
  type KeyId,
} from '../../protocol/key-id.js';

export type NamedCache = Pick<CacheMetadata, 'name' | 'kind'>;
export type CacheKey = [cache: NamedCache, id: KeyId];

/** The value that one key has at a property in which it differs from another key. */
export interface KeyDifference extends Pick<ArgumentChange, 'argument' | 'path'> {
  value: string;
}

/** Returns the known differences among `ids`, by key identity. */
export type DifferenceFinder = (cache: NamedCache, ids: KeyId[]) => Map<KeyId, KeyDifference>;

/** A cache's ordinals start again from 1 beyond this many. */
const MAX_ORDINALS = 20_000;

/** By cache, then by label, then by tag. They outlive one list, so that a key has one ordinal in every view. */
const ordinalsByCache = new WeakMap<
  NamedCache,
  { count: number; byLabel: Map<string, Map<string, number>> }
>();

function getOrdinal(cache: NamedCache, label: string, tag: string): number {
  if ((ordinalsByCache.get(cache)?.count ?? 0) > MAX_ORDINALS) ordinalsByCache.delete(cache);
  const registry = ordinalsByCache.getOrInsertComputed(cache, () => ({ count: 0, byLabel: new Map() }));
  const ordinals = registry.byLabel.getOrInsertComputed(label, () => new Map());
  if (!ordinals.has(tag)) registry.count++;
  return ordinals.getOrInsert(tag, ordinals.size + 1);
}

/** Returns the annotation of the argument at `index` for each of `ids`, or undefined if they all share it. */
function annotateArgument(cache: NamedCache, ids: KeyId[], index: number): string[] | undefined {
  const parts = ids.map((id) => getKeyParts(id)[index]);
  const tags = parts.map((part) => part?.tag ?? '');
  const distinctTags = [...new Set(tags)];
  if (distinctTags.length < 2) return undefined;
  const label = `${index} ${parts[0]?.label}`;
  // An object's tag starts with a serial number, so older objects get lower ordinals.
  for (const tag of distinctTags.sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10) || 0))
    getOrdinal(cache, label, tag);
  const digests = new Set(distinctTags.map((tag) => tag.split('~').at(1)));
  const noun = digests.size === 1 && !digests.has(undefined) ? 'copy' : 'variant';
  return tags.map((tag) => ` ${noun} ${getOrdinal(cache, label, tag)}`);
}

/** Returns a distinct label for each of `ids`, which all have the same plain label. */
function annotateKeys(
  cache: NamedCache,
  ids: KeyId[],
  differences: Map<KeyId, KeyDifference> | undefined,
): string[] {
  const partLabels = getPartLabels(ids[0]);
  const formatLabel = (getAnnotation: (index: number) => string): string => {
    const text = partLabels.map((label, index) => label + getAnnotation(index)).join(', ');
    return cache.kind === 'function' ? `${cache.name}(${text})` : text;
  };
  const byProperty = ids.map((id) => {
    const difference = differences?.get(getKeyIdentity(id));
    if (difference === undefined || difference.argument >= partLabels.length) return undefined;
    const annotation = ` (${difference.path.replace(/^\./, '')}: ${difference.value})`;
    return formatLabel((index) => (index === difference.argument ? annotation : ''));
  });
  const annotations = partLabels.map((_, index) => annotateArgument(cache, ids, index));
  const byOrdinal = ids.map((_, position) => formatLabel((index) => annotations[index]?.[position] ?? ''));
  const isUnique = (labels: (string | undefined)[], label: string | undefined): boolean =>
    labels.indexOf(label) === labels.lastIndexOf(label);
  return ids.map((id, position) => {
    const [propertyLabel, ordinalLabel] = [byProperty[position], byOrdinal[position]];
    if (propertyLabel !== undefined && isUnique(byProperty, propertyLabel)) return propertyLabel;
    if (isUnique(byOrdinal, ordinalLabel)) return ordinalLabel;
    // The arguments of a structural or custom key have no tags, so only the whole keys are known to differ.
    return `${ordinalLabel} variant ${getOrdinal(cache, ordinalLabel, String(getKeyIdentity(id)))}`;
  });
}

/** Gives distinct labels to keys that are shown together. It reads them only if the page truncated a label. */
export class DistinctLabels {
  readonly #getKeys: () => CacheKey[];
  readonly #findDifferences: DifferenceFinder | undefined;
  /** By plain label, the ids by identity. */
  #idsByLabel: Map<string, Map<KeyId, KeyId>> | undefined;
  /** By plain label, the annotated labels by identity. */
  readonly #annotatedLabels = new Map<string, Map<KeyId, string>>();

  constructor(getKeys: () => CacheKey[], findDifferences?: DifferenceFinder) {
    this.#getKeys = getKeys;
    this.#findDifferences = findDifferences;
  }

  getLabel(cache: NamedCache, id: KeyId): string {
    const label = formatKeyLabel(cache, id);
    const idsByIdentity = label.includes('…') ? this.#getIdsByLabel().get(label) : undefined;
    if (idsByIdentity === undefined) return label;
    const identity = getKeyIdentity(id);
    if (!idsByIdentity.has(identity)) {
      idsByIdentity.set(identity, id);
      this.#annotatedLabels.delete(label);
    }
    if (idsByIdentity.size < 2) return label;
    const annotated = this.#annotatedLabels.getOrInsertComputed(label, () => {
      const ids = [...idsByIdentity.values()];
      const labels = annotateKeys(cache, ids, this.#findDifferences?.(cache, ids));
      return new Map(ids.map((other, index) => [getKeyIdentity(other), labels[index]]));
    });
    return annotated.get(identity) ?? label;
  }

  #getIdsByLabel(): Map<string, Map<KeyId, KeyId>> {
    if (this.#idsByLabel) return this.#idsByLabel;
    this.#idsByLabel = new Map();
    for (const [cache, id] of this.#getKeys())
      this.#idsByLabel
        .getOrInsertComputed(formatKeyLabel(cache, id), () => new Map())
        .set(getKeyIdentity(id), id);
    return this.#idsByLabel;
  }
}
