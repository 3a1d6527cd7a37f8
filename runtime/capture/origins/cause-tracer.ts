import { DependencyTracker } from '../../adapters/memoizers/dependency-tracker.js';
import { isObject } from '../../cache/is-object.js';
import { type Cause, MAX_CAUSES } from '../../protocol/causes.js';
import type { CacheMetadata } from '../../protocol/events.js';
import type { Inputs } from '../react/input-comparer.js';
import { type Explanation, explainChange } from './explain-change.js';
import {
  findRecord,
  getRecord,
  type Input,
  type MemoSite,
  shouldTrace,
  ValueRecord,
} from './value-records.js';
import { addWithdrawalListener } from './withdrawals.js';

/** An edge of the graph leads through at most this many unmemoized expressions. */
const MAX_ORIGIN_DEPTH = 2;

/** Finds why one memo misses and which memos it reads. It maintains `causes` and `graph` in the memo's metadata. */
export class CauseTracer {
  readonly #metadata: CacheMetadata;
  readonly #reportChange: () => void;
  readonly #dependencies = new DependencyTracker();
  readonly #site: MemoSite;
  readonly #causes: Cause[] = [];

  /** @param reportChange Reports a METADATA_CHANGE of the cache. */
  constructor(metadata: CacheMetadata, reportChange: () => void) {
    this.#metadata = Object.assign(metadata, { graph: this.#dependencies.node, causes: this.#causes });
    this.#reportChange = reportChange;
    this.#site = { type: 'memo', nodeId: this.#dependencies.node.id, name: metadata.name };
  }

  /**
   * Returns the event field `causes` of a miss, or undefined unless every changed input was replaced needlessly.
   *
   * @param previous Undefined on mount.
   */
  traceMiss(previous: Inputs | undefined, inputs: Inputs): string | undefined {
    if (!shouldTrace()) return undefined;
    const [before, after] = [previous, inputs] as Record<string, unknown>[];
    const keys = listInputKeys(inputs);
    for (const key of keys) this.#addDependency(findRecord(after[key]));
    if (!previous || listInputKeys(previous).length !== keys.length) return undefined;
    const changedKeys = keys.filter((key) => !Object.is(before[key], after[key]));
    // A changed primitive settles it before any object is read.
    if (changedKeys.some((key) => !isObject(before[key]) || !isObject(after[key]))) return undefined;
    const explanations: Explanation[] = [];
    for (const key of changedKeys) {
      const explanation = explainChange(before[key], after[key]);
      if (explanation === undefined) return undefined;
      explanations.push(explanation);
    }
    const indexes = changedKeys.flatMap((key, index) =>
      this.#indexCauses(typeof key === 'number' ? this.#getDependencyName(key) : key, explanations[index]),
    );
    return indexes.length === 0 || indexes.includes(-1) ? undefined : indexes.join();
  }

  /** Records that a hook has returned `value` for `dependencies`. A hit may be the first to be traced. */
  markResult(value: unknown, dependencies: readonly unknown[] = []): void {
    if (!isObject(value)) return;
    const site = findRecord(value)?.site;
    // The function that `useCallback` is given may have a marker, but only the dependencies decide when it is returned.
    const isMarked =
      site !== undefined && (site.type === 'memo' || this.#metadata.react?.api !== 'useCallback');
    if (isMarked || dependencies.includes(value) || !shouldTrace()) return;
    getRecord(value).setSite(this.#site, dependencies);
    for (const dependency of dependencies) this.#addDependency(findRecord(dependency));
  }

  #getDependencyName(index: number): string {
    return this.#metadata.parameters?.[index] ?? `dependency ${index + 1}`;
  }

  /** Adds the memo that returned the value of `record`, or else the memos whose results that value is made from. */
  #addDependency(record: Input, depth = 0): void {
    if (!(record instanceof ValueRecord) || record.site === undefined) return;
    const { site, inputs = [] } = record;
    if (site.type === 'origin') {
      if (depth < MAX_ORIGIN_DEPTH) for (const input of inputs) this.#addDependency(input, depth + 1);
    } else if (this.#dependencies.addInput(site.nodeId, site.name)) this.#reportChange();
  }

  /** Returns the index in `#causes` of each part of `explanation`, or -1 past MAX_CAUSES. */
  #indexCauses(input: string, explanation: Explanation): number[] {
    const causes = this.#causes;
    return Array.from(explanation, ([site, valueType]) => {
      const origin = site?.type === 'origin' ? site.origin : undefined;
      const upstreamId = site?.type === 'memo' ? site.nodeId : undefined;
      const index = causes.findIndex(
        (cause) => cause.origin === origin && cause.upstreamId === upstreamId && cause.input === input,
      );
      if (index >= 0 || causes.length >= MAX_CAUSES) return index;
      const cause: Cause = { input, valueType, origin, upstreamId };
      causes.push(cause);
      this.#reportChange();
      if (site?.type === 'origin')
        addWithdrawalListener(site, () => {
          cause.isWithdrawn = true;
          this.#reportChange();
        });
      return causes.length - 1;
    });
  }
}

/** Indexes stay numbers, because `Object.keys` and string indexes are several times slower on an array. */
function listInputKeys(inputs: Inputs): (string | number)[] {
  return Array.isArray(inputs) ? [...inputs.keys()] : Object.keys(inputs);
}
