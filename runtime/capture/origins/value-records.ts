// Records what created a value during a render, and from which inputs. A record references other records and weak
// references only, so it keeps no application object alive.

import { isObject } from '../../cache/is-object.js';
import { registryListeners } from '../../cache/registry.js';
import { Watcher } from '../watcher.js';
import { WorkBudget } from '../work-budget.js';
import type { Explanation } from './explain-change.js';
import type { OriginSpec } from './origin-spec.js';

/** A value that is derived from the previous render's would otherwise retain the records of all earlier renders. */
const MAX_CHAIN_LENGTH = 32;
/** While no panel or recording reads the events, this many values are recorded or traced per second. */
const MAX_IDLE_WORK = 2000;

export interface OriginSite extends OriginSpec {
  type: 'origin';
  /** Its call has returned an existing value, so it does not create one on each render. */
  isReused: boolean;
}

/** The `useMemo` or `useCallback` that returned a value. */
export interface MemoSite {
  type: 'memo';
  nodeId: number;
  name: string;
}

/** A primitive, or the record of an object. */
export type Input = ValueRecord | string | number | boolean | bigint | symbol | null | undefined;

let lastRecordId = 0;

export class ValueRecord {
  readonly id: number = ++lastRecordId;
  site: OriginSite | MemoSite | undefined;
  inputs: Input[] | undefined;
  chainLength = 0;
  /** Set once the value is an input or is compared. */
  reference: WeakRef<object> | undefined;
  /** The result of its latest comparison, which every memo that receives this value shares. */
  comparedId = 0;
  explanation: Explanation | undefined;

  setSite(site: OriginSite | MemoSite, values: readonly unknown[]): void {
    const inputs = values.map(toInput);
    let length = 1;
    for (const input of inputs)
      if (input instanceof ValueRecord) length = Math.max(length, input.chainLength + 1);
    this.site = site;
    if (length > MAX_CHAIN_LENGTH) return;
    this.inputs = inputs;
    this.chainLength = length;
  }
}

const recordsByValue = new WeakMap<object, ValueRecord>();

export function findRecord(value: unknown): ValueRecord | undefined {
  return recordsByValue.get(value as object);
}

export function getRecord(value: object): ValueRecord {
  let record = recordsByValue.get(value);
  if (record === undefined) {
    record = new ValueRecord();
    recordsByValue.set(value, record);
  }
  return record;
}

export function toInput(value: unknown): Input {
  if (!isObject(value)) return value as Input;
  const record = getRecord(value);
  record.reference ??= new WeakRef(value);
  return record;
}

const idleBudget = new WorkBudget(MAX_IDLE_WORK, { checksPerClockRead: 64 });

/** Whether one more value may be recorded or traced. */
export function shouldTrace(): boolean {
  let hasIdleWatcher = false;
  for (const listener of registryListeners) {
    if (!(listener instanceof Watcher)) continue;
    if (!listener.buffer.isIdle) return true;
    hasIdleWatcher = true;
  }
  // A recording with a cache limit listens through an object of its own.
  if (!hasIdleWatcher) return registryListeners.size > 0;
  if (!idleBudget.isAvailable()) return false;
  idleBudget.spend(1);
  return true;
}
