import { isObject } from '../../cache/is-object.js';
import type { OriginSpec } from './origin-spec.js';
import { findRecord, getRecord, type OriginSite, shouldTrace } from './value-records.js';
import { withdrawSite } from './withdrawals.js';

/** Records that the expression `key` has created `value`, and returns `value`. */
export type OriginMarker = <T>(key: string, value: T, ...roots: unknown[]) => T;

/** Returns the marker of one transformed module. */
export function createOriginMarker(specs: Record<string, OriginSpec>): OriginMarker {
  const sites = new Map<string, OriginSite>();
  for (const [key, spec] of Object.entries(specs))
    sites.set(key, { ...spec, type: 'origin', isReused: false });
  return (key, value, ...roots) => {
    if (!isObject(value) || !shouldTrace()) return value;
    const site = sites.get(key);
    // A function of a replaced module may call the marker of the new one.
    if (site === undefined) return value;
    if (!site.isCall || !findRecord(value)) getRecord(value).setSite(site, roots);
    else if (!site.isReused) {
      site.isReused = true;
      withdrawSite(site);
    }
    return value;
  };
}
