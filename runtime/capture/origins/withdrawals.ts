// An origin stops being blamed when a hot reload replaces its module, or when its call returns an existing value.

import type { OriginSite } from './value-records.js';

/** For each site that is blamed, the callbacks that withdraw its causes. */
const callbacksBySite = new Map<OriginSite, (() => void)[]>();

export function addWithdrawalListener(site: OriginSite, callback: () => void): void {
  callbacksBySite.set(site, [...(callbacksBySite.get(site) ?? []), callback]);
}

export function withdrawSite(site: OriginSite): void {
  for (const callback of callbacksBySite.get(site) ?? []) callback();
  callbacksBySite.delete(site);
}

/** Call it when the module `file` runs again. */
export function withdrawOrigins(file: string): void {
  for (const site of callbacksBySite.keys()) if (site.origin.place.file === file) withdrawSite(site);
}
