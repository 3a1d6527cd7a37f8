// Checks the calls of a get-or-compute function, for what the events of its cache cannot show. A cache such as
// lru-cache sees only keys and not the function's arguments, and a table's events only preview a large argument.

import { isObject } from '../../cache/is-object.js';
import type { RegisteredCache } from '../../cache/probe.js';
import { isPromise } from '../../memoize/async/promise-checks.js';
import { HIT, NOTICE, PUT } from '../../protocol/event-codes.js';
import type { Notice } from '../../protocol/events.js';
import { findJoinFault, JOIN_FAULT_CAUSES } from '../../protocol/key-collision.js';
import { getKeyIdentity, getKeyParts, type KeyId, type KeyPart } from '../../protocol/key-id.js';
import { getTarget } from '../get-target.js';
import { toKeyId, toPreview } from '../raw-values.js';
import { hasHiddenState, ResultMonitor } from '../results/result-monitor.js';
import { getOwnedDepth } from '../results/result-ownership.js';
import { describePart } from '../values/describe-key.js';
import { computeCurrentDigest } from '../values/digest.js';
import { previewKey } from '../values/preview.js';
import { readDataProperty } from '../values/reflection.js';
import { getShape } from '../values/shape.js';
import { WorkBudget } from '../work-budget.js';
import { Table } from './table.js';
import type { TableSpec, ValueInput } from './table-spec.js';

const MAX_KEYS = 1000;
const MAX_NOTICES = 100;
/** The number of values in an object input. A larger one is not compared. */
const MAX_INPUT_WORK = 200;
const MAX_OBJECT_READS_PER_SECOND = 1000;

/** The value of each input at one call. Undefined for one that cannot be compared. */
type InputValues = (KeyPart | undefined)[];

/** One call's lookup, until the call has ended. */
export interface Lookup {
  readonly monitor: CallerMonitor;
  readonly key: unknown;
  readonly isHit: boolean;
  readonly inputValues: InputValues;
  isStored?: boolean;
  hasReturned?: boolean;
}

/** Watches the calls that one function makes to one cache. */
export class CallerMonitor {
  readonly #spec: TableSpec;
  readonly #cache: RegisteredCache;
  readonly #inputs: ValueInput[];
  readonly #storedInputs = new Map<KeyId, InputValues>();
  /** Undefined for a table, whose own events have its results. */
  readonly #results: ResultMonitor | undefined;
  readonly #readBudget = new WorkBudget(MAX_OBJECT_READS_PER_SECOND);
  #remainingNotices = MAX_NOTICES;

  /** Returns undefined if there is nothing to check. */
  static create(spec: TableSpec, cache: RegisteredCache, fn: unknown): CallerMonitor | undefined {
    if (spec.metadata.dependency) return undefined;
    const { inputs = [] } = spec;
    if (spec.storesInitialState) return undefined;
    if (cache.metadata.kind === 'cache')
      return new CallerMonitor(
        spec,
        cache,
        inputs,
        new ResultMonitor(getOwnedDepth(isObject(fn) ? fn : undefined)),
      );
    if (!(cache instanceof Table)) return undefined;
    // The analysis compares a table's arguments itself, but cannot see into a request or a similar instance.
    const properties = inputs.filter(({ fields, isBesideKey }) => isBesideKey && fields.length > 0);
    return properties.length > 0 ? new CallerMonitor(spec, cache, properties) : undefined;
  }

  private constructor(
    spec: TableSpec,
    cache: RegisteredCache,
    inputs: ValueInput[],
    results?: ResultMonitor,
  ) {
    this.#spec = spec;
    this.#cache = cache;
    this.#inputs = inputs;
    this.#results = results;
  }

  /** @param key The key as the cache's own events have it. */
  recordLookup(key: unknown, isHit: boolean, args: readonly unknown[]): Lookup {
    const inputValues = this.#inputs.map(({ index, fields }) =>
      this.#describeInput(fields.reduce<unknown>(readDataProperty, args[index])),
    );
    return { monitor: this, key, isHit, inputValues };
  }

  recordStore(lookup: Lookup): void {
    lookup.isStored = true;
    if (lookup.hasReturned) this.#checkResult(lookup, undefined);
    if (this.#inputs.length === 0) return;
    if (this.#storedInputs.size >= MAX_KEYS) this.#storedInputs.clear();
    this.#storedInputs.set(this.#getKeyId(lookup.key), lookup.inputValues);
  }

  /** Reports after the cache's own hit event, which `has` followed by `get` emits only at the `get`. */
  recordReturn(lookup: Lookup, result: unknown): void {
    const { key, isHit, isStored, inputValues } = lookup;
    lookup.hasReturned = true;
    if (isHit && this.#inputs.length > 0)
      this.#report(key, this.#compareInputs(this.#getKeyId(key), inputValues));
    if (isHit || isStored) this.#checkResult(lookup, result);
  }

  /** @param returned Undefined for a function that passes the entry's value to a callback. */
  #checkResult({ key, isHit }: Lookup, returned: unknown): void {
    if (this.#results === undefined) return;
    const result = returned ?? getTarget(this.#cache).findEntry?.(key)?.value;
    // The cache's own probe checks promises and built-in objects.
    if (!isObject(result) || isPromise(result) || hasHiddenState(result)) return;
    const preview = isHit ? undefined : toPreview(result);
    const change = this.#results.checkEvent(isHit ? HIT : PUT, result, preview, () => this.#getKeyId(key));
    this.#report(key, change?.notice);
  }

  /** A function or a class instance is a service, such as a logger or a connection, and not data. */
  #describeInput(value: unknown): KeyPart | undefined {
    if (!isObject(value)) return getKeyParts(describePart(value))[0];
    if (!this.#readBudget.isAvailable()) return undefined;
    this.#readBudget.spend(1);
    const { kind, name } = getShape(value);
    const isData = kind === 'array' || (kind === 'object' && name === '');
    const digest = isData ? computeCurrentDigest(value, MAX_INPUT_WORK) : undefined;
    return digest === undefined ? undefined : { label: previewKey(value), tag: digest };
  }

  #getKeyId(key: unknown): KeyId {
    return getKeyIdentity(toKeyId(key, this.#cache.metadata));
  }

  #compareInputs(keyId: KeyId, values: InputValues): Notice | undefined {
    const stored = this.#storedInputs.get(keyId) ?? [];
    const differences = this.#inputs.flatMap((input, index) => {
      const [before, after] = [stored[index], values[index]];
      if (!before || !after || (before.label === after.label && before.tag === after.tag)) return [];
      return [{ input, before, after }];
    });
    const included = differences.filter(({ input }) => input.isInKey);
    const fault = findJoinFault(
      keyId,
      included.map(({ before }) => before),
      included.map(({ after }) => after),
    );
    const listed = fault ? included : differences.filter(({ input }) => !input.isInKey);
    if (listed.length === 0) return undefined;
    const { name, parameters = [] } = this.#spec.metadata;
    const [before, after] = (['before', 'after'] as const).map((side) =>
      listed
        .map(
          ({ input, [side]: value }) =>
            `${[parameters[input.index], ...input.fields].join('.')}: ${value.label}`,
        )
        .join(', '),
    );
    const message = `${name} computed it from {${before}}, and returned it for {${after}}`;
    return fault
      ? { topic: 'ambiguous-key', message: `${message}. ${JOIN_FAULT_CAUSES[fault]}` }
      : { topic: 'omitted-input', message };
  }

  #report(key: unknown, notice: Notice | undefined): void {
    if (notice && this.#remainingNotices-- > 0) this.#cache.probe?.record(NOTICE, key, notice, 0);
  }
}
