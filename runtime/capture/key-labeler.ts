// A key's id contains the label that each object had when it was first seen, so that the id never changes. This adds
// the current labels for an object that has been mutated since: see protocol/key-id.ts.

import { CallKey } from '../cache/call-key.js';
import { isObject } from '../cache/is-object.js';
import * as Code from '../protocol/event-codes.js';
import type { CacheMetadata } from '../protocol/events.js';
import { addCurrentLabels, type KeyId, PART_SEPARATOR } from '../protocol/key-id.js';
import { toKeyId } from './raw-values.js';
import { BY_IDENTITY, getFirstLabel, MAX_PARTS } from './values/describe-key.js';
import { previewKey } from './values/preview.js';
import { WorkBudget } from './work-budget.js';

/** How often one cache reads objects again that were never seen to change. A mutated object is always read. */
const MAX_READS_PER_SECOND = 2000;
/** The same for a dependency's selector. A library may have hundreds, and they take its own large, immutable state. */
const MAX_DEPENDENCY_SELECTOR_READS_PER_SECOND = 2;

const mutatedObjects = new WeakSet<object>();

/** Computes the key ids of one cache's events. */
export class KeyLabeler {
  readonly #metadata: CacheMetadata;
  /** By key, the labels at the miss or put that created its entry, if they differ from the first ones. */
  #entryLabels: WeakMap<object, string> | undefined;
  readonly #readBudget: WorkBudget;

  constructor(metadata: CacheMetadata) {
    this.#metadata = metadata;
    const isDependencySelector = metadata.dependency !== undefined && metadata.isSelector;
    const limit = isDependencySelector ? MAX_DEPENDENCY_SELECTOR_READS_PER_SECOND : MAX_READS_PER_SECOND;
    this.#readBudget = new WorkBudget(limit, { checksPerClockRead: 16 });
  }

  /** An access or a direct put shows `key` as it is now. Other events show it as its entry was created. */
  getEventId(code: number, key: unknown): KeyId {
    // A structural key has its own copy of the arguments.
    if (!isObject(key) || this.#metadata.keyMode === 'structural') return toKeyId(key, this.#metadata);
    const kind = code & Code.KIND_BITS;
    const isDirectPut = kind === Code.PUT && this.#metadata.kind === 'cache';
    if (!Code.isAccess(kind) && kind !== Code.ENTER && !isDirectPut) return this.getEntryId(key);
    const labels = this.#readCurrentLabels(key);
    if (kind !== Code.HIT) {
      if (labels === undefined) this.#entryLabels?.delete(key);
      else this.#entryLabels = (this.#entryLabels ?? new WeakMap()).set(key, labels);
    }
    return addCurrentLabels(toKeyId(key, this.#metadata), labels);
  }

  getEntryId(key: unknown): KeyId {
    return addCurrentLabels(toKeyId(key, this.#metadata), this.#entryLabels?.get(key as object));
  }

  /** For the `args` field of a call whose arguments are not its key. */
  getArgumentsId(args: unknown): KeyId {
    const labels = this.#readCurrentLabels(args);
    return addCurrentLabels(toKeyId(args, BY_IDENTITY), labels);
  }

  /** Returns undefined if every object in `key` is new or still has its first label. */
  #readCurrentLabels(key: unknown): string | undefined {
    const args = CallKey.is(key) ? key.args() : [key];
    if (args.length > MAX_PARTS) return undefined;
    let changedLabels: string[] | undefined;
    for (let index = 0; index < args.length; index++) {
      const argument = args[index];
      if (!isObject(argument) || !(mutatedObjects.has(argument) || this.#readBudget.isAvailable())) continue;
      const firstLabel = getFirstLabel(argument);
      if (firstLabel === undefined) continue;
      this.#readBudget.spend(1);
      const label = previewKey(argument);
      if (label === firstLabel) continue;
      mutatedObjects.add(argument);
      changedLabels ??= [];
      changedLabels[index] = label;
    }
    if (!changedLabels) return undefined;
    return args.map((argument, index) => changedLabels[index] ?? previewKey(argument)).join(PART_SEPARATOR);
  }
}
