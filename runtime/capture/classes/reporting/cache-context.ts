import type { CacheStructure } from '../cache-structure.js';
import type { Capacity } from '../capacity.js';
import type { GuardedLookups } from '../guarded-lookups.js';
import type { EntryStore } from '../state/entry-store.js';
import type { ClassTracker } from './class-tracker.js';
import type { WalkBudget } from './walk-budget.js';

/** What is known of one hand-written cache, which the stages of a report share. */
export interface CacheContext {
  readonly tracker: ClassTracker;
  readonly store: EntryStore;
  readonly structure: CacheStructure;
  readonly capacity: Capacity;
  readonly guardedLookups: GuardedLookups;
  readonly budget: WalkBudget;
  /** The transform's hooks name every key that a method writes or removes. */
  readonly hasHooks: boolean;
}
