import { isObject } from '../../cache/is-object.js';
import type { ProbeFields } from '../../cache/probe.js';
import { getKeyArguments } from '../../memoize/keys.js';
import {
  type ArgumentChanges,
  computeCallDigest,
  MAX_ARGUMENT_CHANGES,
} from '../../protocol/argument-changes.js';
import type { EventFields } from '../../protocol/event-fields.js';
import type { CacheMetadata } from '../../protocol/events.js';
import { toKeyId } from '../raw-values.js';
import { getSerial } from '../values/digest.js';
import { WorkBudget } from '../work-budget.js';
import { ArgumentSnapshot, type Part, SnapshotReader } from './argument-snapshot.js';
import { ContentSampler } from './content-sampler.js';
import { SnapshotDiff } from './snapshot-diff.js';

const MAX_CALLS = 4;
const MAX_ARGUMENTS = 16;
/** The number of values that may be read and compared per function and second. Further misses get no `changes`. */
const MAX_WORK_PER_SECOND = 30_000;
/** The fixed cost of one call, in the unit of MAX_WORK_PER_SECOND. */
const CALL_WORK = 100;

/** Computes how the object arguments of a miss differ from those of the function's most recent misses. */
export class ArgumentMonitor {
  /** Newest first. */
  #calls: { mark: string; parts: Part[] }[] = [];
  readonly #byContent: boolean;
  readonly #sampler = new ContentSampler();
  readonly #budget = new WorkBudget(MAX_WORK_PER_SECOND);

  /** @param hasSingleEntry Returns true if only the previous call can be hit, so that older calls are irrelevant. */
  constructor(
    readonly metadata: CacheMetadata,
    readonly hasSingleEntry: () => boolean,
  ) {
    this.#byContent = metadata.keyMode === 'structural';
  }

  /** Returns `fields`, with `changes` and `sampledEquality` added if the key ids alone do not show the difference. */
  describeMiss(
    key: unknown,
    reported: ProbeFields | undefined,
    fields: EventFields | undefined,
  ): EventFields | undefined {
    if (!isObject(key) && reported?.args === undefined) return fields;
    const args = getKeyArguments(reported !== undefined && 'args' in reported ? reported.args : key);
    if (args.length > MAX_ARGUMENTS || !args.some(isObject)) return fields;
    const isEqual = this.metadata.keyMode === 'identity' ? this.#sampler.checkMiss(args) : undefined;
    return this.#addChanges(
      key,
      args,
      isEqual === undefined ? fields : { ...fields, sampledEquality: Number(isEqual) },
    );
  }

  #addChanges(
    key: unknown,
    args: readonly unknown[],
    fields: EventFields | undefined,
  ): EventFields | undefined {
    if (!this.#budget.isAvailable()) return fields;
    if (!this.#byContent && this.#differsInPlainValues(args) && !this.hasSingleEntry()) return fields;
    const parts = args.map((argument) => {
      const reader = new SnapshotReader(this.#byContent);
      const part = reader.read(argument);
      this.#budget.spend(reader.work);
      return part;
    });
    const changes = this.#compare(parts);
    const mark = computeCallDigest(toKeyId(key, this.metadata), fields?.args);
    const others = this.hasSingleEntry() ? [] : this.#calls.filter((call) => call.mark !== mark);
    this.#calls = [{ mark, parts }, ...others.slice(0, MAX_CALLS - 1)];
    this.#budget.spend(CALL_WORK);
    return changes ? { ...fields, changes: JSON.stringify(changes) } : fields;
  }

  /** Whether only primitive arguments differ from the previous miss, which the key ids already show. */
  #differsInPlainValues(args: readonly unknown[]): boolean {
    const last = this.#calls[0]?.parts;
    if (last?.length !== args.length) return false;
    let differs = false;
    for (let index = 0; index < args.length; index++) {
      const [value, part] = [args[index], last[index]];
      if (!isObject(value)) differs ||= !Object.is(value, part);
      else if (!(part instanceof ArgumentSnapshot) || part.identity !== getSerial(value)) return false;
    }
    return differs;
  }

  #compare(parts: Part[]): ArgumentChanges | undefined {
    let nearest: { mark: string; diff: SnapshotDiff } | undefined;
    for (const { mark, parts: before } of this.#calls) {
      const diff = new SnapshotDiff(before, parts, this.#byContent);
      this.#budget.spend(diff.work);
      if (nearest === undefined || diff.distance < nearest.diff.distance) nearest = { mark, diff };
      if (diff.changed.length === 0) break;
    }
    if (nearest === undefined || nearest.diff.distance === 0) return undefined;
    const { changed, renewed, hasReusedSnapshot } = nearest.diff;
    const all = [...changed, ...renewed];
    return {
      since: nearest.mark,
      list: all.slice(0, MAX_ARGUMENT_CHANGES),
      ...(all.length > MAX_ARGUMENT_CHANGES && { more: true }),
      ...(hasReusedSnapshot && { carried: true }),
    };
  }
}
