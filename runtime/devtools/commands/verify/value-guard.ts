// A repeated call can modify an object that a cache holds, and the application would then be served the modified one.

import type { Rerunner } from '../../../adapters/recording/rerunner.js';
import { isObject } from '../../../cache/is-object.js';
import type { RegisteredCache, Target, TargetEntry } from '../../../cache/probe.js';
import { displayNames } from '../../../cache/registry.js';
import { Table } from '../../../capture/tables/table.js';
import { ValueSnapshot } from '../../../capture/values/value-snapshot.js';
import { PENDING, PINNED } from '../../../protocol/event-codes.js';
import { isAsyncRecursion } from './repeatability.js';

const ASYNC_RECURSION_REASON =
  'The function is asynchronous and calls itself, so a change that it makes to a cached object could not be undone.';

const getValue = ({ value }: TargetEntry): unknown => value;

/** Undoes what one slice of Verify does to cached objects. */
export class ValueGuard {
  /** Why a change to the values of `target` could not be undone, if that is so. */
  readonly unrestorableReason: string | undefined;
  /** False if the values cannot be restored, and cannot be hidden from the function either. */
  readonly canRun: boolean = true;
  readonly #snapshot = new ValueSnapshot();
  readonly #disturbed = new Set<string>();

  constructor(
    readonly target: Target,
    rerunner: Rerunner | undefined,
  ) {
    const { fn, metadata } = target;
    const entries = target.list().filter(({ flags, value }) => !(flags & PENDING) && isObject(value));
    // After I/O the application runs again, and its changes cannot be distinguished from those of the repeated call.
    if (entries.length > 0 && fn && isAsyncRecursion(fn, displayNames.get(metadata) ?? metadata.name)) {
      this.unrestorableReason = ASYNC_RECURSION_REASON;
      this.canRun = false;
      return;
    }
    // Pinned entries hit even during a bypass.
    const pinnedObstacle = this.#snapshot.add(entries.filter(({ flags }) => flags & PINNED).map(getValue));
    const obstacle = pinnedObstacle ?? this.#snapshot.add(entries.map(getValue));
    if (obstacle === undefined) return;
    this.unrestorableReason = `The cached values contain ${obstacle}, so a change that the function makes to them could not be undone.`;
    // A table's function can read any cell. A selector's function gets only its inputs.
    const canHideValues = rerunner ? !(target instanceof Table) : metadata.isSelector === true;
    this.canRun = canHideValues && pinnedObstacle === undefined;
  }

  /** `cache` is about to serve `value` to the repeated call. */
  recordHit({ metadata }: RegisteredCache, value: unknown): void {
    if (metadata !== this.target.metadata && isObject(value) && this.#snapshot.add([value]) !== undefined)
      this.#disturbed.add(displayNames.get(metadata) ?? metadata.name);
  }

  /** Returns the names of the caches whose values may have stayed modified. */
  restore(): string[] {
    const { metadata } = this.target;
    if (!this.#snapshot.restore()) this.#disturbed.add(displayNames.get(metadata) ?? metadata.name);
    return [...this.#disturbed];
  }
}
