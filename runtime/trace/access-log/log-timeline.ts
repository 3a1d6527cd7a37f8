import { addWeightTolerance } from '../../analysis/sizing/linked-lists.js';
import {
  ACCESS,
  encodeStep,
  getStepKey,
  getStepRole,
  MISS_WITHOUT_PUT,
  TOUCH,
} from '../../analysis/sizing/steps.js';
import type { Workload } from '../../analysis/sizing/workload.js';
import {
  DELETE,
  EVICTION,
  EXCEEDS_MAX_WEIGHT,
  HIT,
  MISS,
  MORE,
  NOTICE,
  PUT,
} from '../../protocol/event-codes.js';
import type { EventFields } from '../../protocol/event-fields.js';
import { createEmptyEvent, type Notice } from '../../protocol/events.js';
import { IDENTITY_SEPARATOR, type KeyId } from '../../protocol/key-id.js';
import type { CacheState } from '../../replay/cache-state.js';
import { Timeline } from '../../replay/timeline.js';
import type { AccessLog } from './read-access-log.js';

const STEPS_PER_BATCH = 2048;
const MAX_LABEL_LENGTH = 120;
const NO_CALLS = 'A log records cache operations, not function calls.';
const CACHE_ID = 1;
/** A larger cache may still hold the key, so sizing an exported trace needs this delete. */
const ABSENT_DELETE: Notice = {
  topic: 'absent-delete',
  message: 'The log deletes this key, which is not in the cache.',
};
const TOO_HEAVY: Notice = {
  topic: 'not-stored',
  message: 'The value is heavier than maxWeight, so it was not stored.',
};

/** A log is replayed with a limit on either the entry count or the total weight. */
export type LogLimits =
  { maxSize: number; maxWeight?: undefined } | { maxSize?: undefined; maxWeight: number };

/** A log's key is displayed without quotes. A truncated or escaped label gets `number` as its identity. */
function toKeyId(key: string, number: number): KeyId {
  const label = key.length > MAX_LABEL_LENGTH ? `${key.slice(0, MAX_LABEL_LENGTH)}…` : key;
  if (label === key && !/\p{Cc}/u.test(key)) return key;
  const escaped = label.replace(/\p{Cc}/gu, (char) => JSON.stringify(char).slice(1, -1));
  return `${IDENTITY_SEPARATOR}${number}${IDENTITY_SEPARATOR}${escaped}`;
}

/**
 * Builds the timeline of an LRU cache that runs a log's steps, with a put after each miss. Yields its
 * progress from 0 to 1.
 *
 * The timeline's own state serves as the cache, and the keys are already interned, so no string is hashed.
 */
export function* replayLog(
  { keys, steps, weights }: AccessLog,
  name: string,
  { maxSize = Infinity, maxWeight = Infinity }: LogLimits,
): Generator<number, Timeline> {
  const timeline = new Timeline();
  const metadata = {
    name,
    kind: 'cache',
    lacks: { calls: NO_CALLS },
    ...(maxWeight < Infinity && { maxWeight }),
  } as const;
  const start = { hits: 0, misses: 0, evictions: 0, maxSize, entries: [] };
  timeline.addCache({ ...metadata, id: CACHE_ID, source: { id: 1, kind: 'file', label: name } }, start);
  const state = timeline.getLatestState(CACHE_ID) as CacheState;
  const weightLimit = addWeightTolerance(maxWeight);
  const ids: KeyId[] = [];
  const slotOfKey = new Int32Array(keys.length);
  const keyInSlot = new Int32Array(keys.length + 1);
  const freeSlots: number[] = [];
  /** By key. Its puts share one object while its weight is unchanged. */
  const fields = new Array<EventFields | undefined>(weights ? keys.length : 0).fill(undefined);
  /** By key: the weight of its first row, or NaN once another row has differed. */
  const constantWeights: number[] = [];
  const event = { ...createEmptyEvent(), cache: CACHE_ID };

  function append(code: number, key: number, slot: number, eventFields?: EventFields, notice?: Notice): void {
    event.code = code;
    event.key = ids[key];
    event.fields = eventFields;
    event.detail = notice;
    timeline.appendWithSlot(event, slot);
  }

  function remove(code: number, key: number): void {
    const slot = slotOfKey[key];
    if (slot === 0) return;
    append(code, key, slot);
    slotOfKey[key] = 0;
    freeSlots.push(slot);
  }

  function put(key: number, weight: number): void {
    if (maxSize === 0) return;
    // An oversized value is not stored, and the key's old value is stale.
    if (weight > weightLimit) {
      remove(DELETE | EXCEEDS_MAX_WEIGHT, key);
      append(NOTICE | EXCEEDS_MAX_WEIGHT, key, 0, { weight }, TOO_HEAVY);
      return;
    }
    let slot = slotOfKey[key];
    const ownCount = slot === 0 ? 0 : 1;
    const addedWeight = weight - (slot === 0 ? 0 : (fields[key]?.weight ?? 0));
    while (
      state.size - ownCount >= maxSize ||
      (state.size > ownCount && state.weight + addedWeight > weightLimit)
    ) {
      const oldest = state.getNewerSlot(0);
      remove(EVICTION | MORE, keyInSlot[oldest === slot ? state.getNewerSlot(oldest) : oldest]);
    }
    if (slot === 0) slot = freeSlots.pop() ?? state.keys.length;
    slotOfKey[key] = slot;
    keyInSlot[slot] = key;
    if (weights && fields[key]?.weight !== weight) fields[key] = { weight };
    append(PUT, key, slot, fields[key]);
  }

  function isConstantWeight(key: number, weight: number): boolean {
    constantWeights[key] = (constantWeights[key] ?? weight) === weight ? weight : Number.NaN;
    return constantWeights[key] === weight;
  }

  function replayBatch(start: number): void {
    for (let index = start; index < Math.min(start + STEPS_PER_BATCH, steps.length); index++) {
      const role = getStepRole(steps[index]);
      const key = getStepKey(steps[index]);
      const weight = weights ? weights[index] : 0;
      while (ids.length <= key) ids.push(toKeyId(keys[ids.length], ids.length));
      // Sizing an exported trace by weight needs each row's weight, unless its key has only ever had one.
      const isWeightImplied =
        !weights || (role !== ACCESS && role !== TOUCH) || isConstantWeight(key, weight);
      if (role === ACCESS && slotOfKey[key] !== 0)
        append(HIT, key, slotOfKey[key], isWeightImplied ? undefined : { weight });
      else if (role === ACCESS) {
        append(MISS, key, 0);
        // If the log's next step is the put for this miss, one put is enough.
        const isPutLogged =
          steps[index + 1] === encodeStep(TOUCH, key) &&
          (!weights || (isWeightImplied && weights[index + 1] === weight));
        if (!isPutLogged) put(key, weight);
      } else if (role === TOUCH) put(key, weight);
      else if (role === MISS_WITHOUT_PUT) append(MISS, key, 0);
      else if (slotOfKey[key] === 0) append(NOTICE, key, 0, undefined, ABSENT_DELETE);
      else remove(DELETE, key);
    }
  }

  for (let start = 0; start < steps.length; start += STEPS_PER_BATCH) {
    yield start / steps.length;
    replayBatch(start);
  }
  for (let slot = 1; slot < state.keys.length; slot++) {
    if (slot % STEPS_PER_BATCH === 0) yield 1;
    timeline.indexSlot(CACHE_ID, slot);
  }
  return timeline;
}

/** Builds the sizing input from a log's own steps, which is faster than reading them from its timeline. */
export function* collectLogWorkload(log: AccessLog, replayed: Timeline): Generator<number, Workload> {
  const { keys } = log;
  const { hits, misses, maxSize } = replayed.getLatestState(CACHE_ID) as CacheState;
  const maxWeight = replayed.caches.get(CACHE_ID)?.maxWeight;
  // The arrays are copied because they are transferred to a worker.
  const steps = new Int32Array(log.steps.length);
  const weights = log.weights && new Float64Array(steps.length);
  const stride = STEPS_PER_BATCH * 64;
  for (let from = 0; from < steps.length; from += stride) {
    yield from / steps.length;
    steps.set(log.steps.subarray(from, from + stride), from);
    if (log.weights) weights?.set(log.weights.subarray(from, from + stride), from);
  }
  const ran = { hits, misses };
  return {
    policy: 'lru',
    steps,
    distinctKeys: keys.length,
    recursion: undefined,
    maxSize,
    actual: maxWeight === undefined ? ran : undefined,
    knownUpTo: Infinity,
    caveats: [],
    weighing: weights && {
      weights,
      maxWeight: maxWeight ?? Infinity,
      maxSize: Infinity,
      actual: maxSize === Infinity ? ran : undefined,
      caveats: [],
    },
  };
}
