// Records are identified by store, name and version, so two closures with equal source have equal record ids even if
// they captured different values. A lease therefore reserves each name for one function in each realm. It outlives
// that function, because a later closure must not load its records, and it never passes to one with the same version,
// because the order of creation may differ after a restart.

import { createWeakRef, type Ref } from '../cache/weak.js';

/** What determines the content of a function's records. */
export interface FunctionIdentity {
  fn: object;
  /** Undefined if there is no `version` option and the source of the function is unavailable. */
  version: string | undefined;
  /** The source of the `key` function, or an empty string. */
  keySource: string;
}

/** A function's permission to load and write the records of one name in one store. */
export interface WriteLease {
  /** Why the function may not use the records. Undefined while it may. */
  denialReason?: string;
  /** The lease that caused the denial, if its function has the same version. */
  conflictingLease?: WriteLease;
}

interface GrantedLease extends WriteLease, Omit<FunctionIdentity, 'fn'> {
  fn: Ref<object>;
}

export const NAME_CONFLICT: string =
  'another function in this process uses the same name and store. ' +
  'Give each function a unique name, or call store.disconnect() before re-creating one';

/** Keyed by the description of a store, which is equal for all store objects on one location, then by name. */
export const grantedLeases: Map<string, Map<string, GrantedLease>> = new Map();

export function acquireLease(location: string, name: string, identity: FunctionIdentity): WriteLease {
  const { fn, version, keySource } = identity;
  if (version === undefined) {
    return {
      denialReason: 'the source of a bound function or a Proxy is unavailable. Set the version option',
    };
  }
  const leases = grantedLeases.get(location) ?? new Map<string, GrantedLease>();
  const current = leases.get(name);
  if (current?.version === version) {
    if (current.fn.deref() === fn && current.keySource === keySource) return current;
    return { denialReason: NAME_CONFLICT, conflictingLease: current };
  }
  // A different version has different record ids, so it can replace the current one, as in a hot reload.
  if (current) current.denialReason = NAME_CONFLICT;
  const lease: GrantedLease = { fn: createWeakRef(fn), version, keySource };
  grantedLeases.set(location, leases.set(name, lease));
  return lease;
}

export function revokeLeases(location: string): void {
  for (const lease of grantedLeases.get(location)?.values() ?? [])
    lease.denialReason = 'store.disconnect() was called';
  grantedLeases.delete(location);
}
