import { CacheTracker } from '../../../adapters/cache-tracker.js';
import { ShadowCache, type ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import { isSameKey } from '../../../adapters/same-key.js';
import type { ProbeFields } from '../../../cache/probe.js';
import * as Code from '../../../protocol/event-codes.js';
import {
  type ListDefect,
  type ListStructure,
  MAX_DEFECTS,
  METHOD_ROLES,
} from '../../../protocol/list-structure.js';
import type { MethodSpec } from '../class-spec.js';
import type { CacheIndex } from '../state/cache-index.js';

/** The shadow cache must treat the keys 1 and '1' as the index does. */
function createShadow(index: CacheIndex): ShadowCache {
  const entries = new Map<unknown, ShadowEntry>();
  return new ShadowCache({
    get: (key) => entries.get(index.type.normalizeKey(key)),
    set: (key, entry) => entries.set(index.type.normalizeKey(key), entry),
    delete: (key) => entries.delete(index.type.normalizeKey(key)),
    clear: () => entries.clear(),
  });
}

function flattenDefects(defects: ListDefect<unknown>[]): unknown[] {
  return defects
    .flatMap((defect) => Object.values(defect))
    .flatMap((part) => (typeof part === 'string' ? [part] : Object.values(part)));
}

/** A CacheTracker that can also report an entry at any position, and the defects of a list. */
export class ClassTracker extends CacheTracker {
  /** The defects that were last reported. Undefined while there are none. */
  structure: ListStructure<unknown> | undefined;

  constructor(index: CacheIndex, abandon: (reason?: string) => void) {
    super(abandon, createShadow(index));
  }

  /**
   * Reports a HIT or a MOVE of an entry that already has its new position in the shadow cache.
   *
   * @param isInPlace It has not moved.
   */
  reportUse(kind: number, entry: ShadowEntry, isInPlace: boolean): void {
    if (kind === Code.HIT) {
      this.hits++;
      entry.hits++;
    }
    this.#reportPositioned(kind === Code.MOVE ? kind | this.getOriginFlags() : kind, entry, isInPlace);
  }

  /** As `reportUse`, for a PUT. */
  reportPut(entry: ShadowEntry, value: unknown, isInPlace: boolean, flags = 0): void {
    entry.value = value;
    entry.flags = this.edit && isSameKey(this.edit.key, entry.key) ? Code.FROM_PANEL : 0;
    this.#reportPositioned(Code.PUT | entry.flags | flags, entry, isInPlace);
  }

  /** Reports a STRUCTURE event if `defects` differ from the last ones. `method` is the one that caused them, if known. */
  reportDefects(defects: ListDefect<unknown>[], key?: unknown, method?: MethodSpec): void {
    if (defects.length === 0 && !this.structure) return;
    const listed = defects.slice(0, MAX_DEFECTS);
    const omittedCount = defects.length - listed.length;
    const previous = flattenDefects(this.structure?.defects ?? []);
    const current = flattenDefects(listed);
    const isSame =
      previous.length === current.length && current.every((part, index) => isSameKey(part, previous[index]));
    if (isSame && omittedCount === (this.structure?.omittedCount ?? 0)) return;
    const role = METHOD_ROLES.find((name) => name === (method?.role === 'compute' ? 'lookup' : method?.role));
    const structure = {
      defects: listed,
      ...(omittedCount > 0 && { omittedCount }),
      ...(role && { method: role }),
    };
    this.structure = defects.length > 0 ? structure : undefined;
    const line = method?.location?.line;
    this.report(Code.STRUCTURE, key, structure, 0, line === undefined ? undefined : { line });
  }

  /** Discards the entries, and from then on reports only hit and miss totals. */
  fallBackToCounts(): void {
    this.counted = true;
    this.structure = undefined;
    this.shadow.clear();
    this.publish();
  }

  #reportPositioned(code: number, entry: ShadowEntry, isInPlace: boolean): void {
    const isPositioned = !isInPlace && entry !== this.shadow.newest;
    const fields: ProbeFields | undefined =
      isPositioned && entry.older ? { older: entry.older.key } : undefined;
    const flags = isInPlace ? Code.IN_PLACE : isPositioned ? Code.POSITIONED : 0;
    this.report(
      code | flags,
      entry.key,
      (code & Code.KIND_BITS) === Code.PUT ? entry.value : undefined,
      0,
      fields,
    );
  }
}
