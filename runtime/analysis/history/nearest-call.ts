import { type ArgumentChange, computeCallDigest, readChanges } from '../../protocol/argument-changes.js';
import * as Code from '../../protocol/event-codes.js';
import { getKeyIdentity, getKeyParts, type KeyId, type KeyPart } from '../../protocol/key-id.js';
import type { EventLog } from '../../replay/event-log.js';
import type { Timeline } from '../../replay/timeline.js';

/** The maximum number of earlier events to search, and of calls to compare. */
const MAX_SEARCH_EVENTS = 200_000;
const MAX_COMPARED_CALLS = 2000;
/** A new object of equal content is nearer than any changed value. */
const EQUAL_DISTANCE = 1 / 64;

/** The earlier call that is most similar to a call that missed, and their differences. */
export interface NearestCall {
  /** The index of its hit or miss. */
  eventIndex: number;
  changes: ArgumentChange[];
  /** There are more changes than are listed. */
  more: boolean;
  /** See `ArgumentChanges`. */
  carried: boolean;
  /** The two keys, if the key is derived from the arguments and not identical to them. */
  keys?: [before: KeyId, after: KeyId];
}

interface Call {
  eventIndex: number;
  key: KeyId;
  args: KeyId | undefined;
  parts: KeyPart[];
  /** The number of leading arguments that form the key, or undefined if the key is derived otherwise. */
  keyArgumentCount: number | undefined;
}

/** Whether `maxSize` was 1 at `index`, so that only the function's last call could hit. */
export function isSingleEntryCache(timeline: Timeline, index: number): boolean {
  const cache = timeline.log.getCacheId(index);
  return timeline.getLatestState(cache)?.maxSize === 1 && timeline.computeState(cache, index)?.maxSize === 1;
}

/** Undefined for a plain cache, a first call, and a trace that does not show arguments. */
export function findNearestCall(timeline: Timeline, index: number): NearestCall | undefined {
  const { log } = timeline;
  const meta = timeline.caches.get(log.getCacheId(index));
  if (meta?.kind !== 'function' || isAnonymous(log.getKey(index))) return undefined;
  const missed = readCall(log, index);
  const reported = readChanges(log.read(index).fields?.changes);
  const byContent = meta.keyMode === 'structural';
  let nearest: { call: Call; changes: ArgumentChange[]; distance: number } | undefined;
  let described: typeof nearest;
  for (const call of readEarlierCalls(timeline, index)) {
    const changes = compareCalls(call, missed, byContent);
    const distance = changes.reduce((sum, { type }) => sum + (type === 'equal' ? EQUAL_DISTANCE : 1), 0);
    const isOther = getKeyIdentity(call.key) !== getKeyIdentity(missed.key);
    if (isOther && distance < (nearest?.distance ?? Infinity)) nearest = { call, changes, distance };
    if (!described && reported?.since === computeCallDigest(call.key, call.args))
      described = { call, changes, distance };
  }
  // The page's report includes changes inside objects, but covers only a few recent calls.
  if (reported && described && (byContent || described.distance <= (nearest?.distance ?? Infinity))) {
    const keyArgumentCount = countKeyArguments(described.call, missed) ?? Infinity;
    const changes = reported.list.filter(({ argument }) => argument < keyArgumentCount);
    if (changes.length > 0) return createNearestCall(described.call, missed, changes, reported);
  }
  return nearest && createNearestCall(nearest.call, missed, nearest.changes, {});
}

function createNearestCall(
  before: Call,
  after: Call,
  changes: ArgumentChange[],
  { more, carried }: { more?: boolean; carried?: boolean },
): NearestCall {
  const nearest: NearestCall = {
    eventIndex: before.eventIndex,
    changes,
    more: more === true,
    carried: carried === true,
  };
  if (countKeyArguments(before, after) === undefined) nearest.keys = [before.key, after.key];
  return nearest;
}

/** Whether `key` is anonymized. No real value is formatted as a bare `k12`. */
function isAnonymous(key: KeyId | undefined): boolean {
  return typeof key === 'string' && /^k\d+$/.test(key);
}

/** Yields the earlier calls, newest first, back to the last clear or gap. */
function* readEarlierCalls(timeline: Timeline, index: number): Generator<Call> {
  const { log } = timeline;
  const cache = log.getCacheId(index);
  const source = timeline.caches.get(cache)?.source.id;
  const isSingle = isSingleEntryCache(timeline, index);
  let remaining = MAX_COMPARED_CALLS;
  for (
    let eventIndex = index - 1;
    remaining > 0 && eventIndex >= Math.max(log.start, index - MAX_SEARCH_EVENTS);
    eventIndex--
  ) {
    const kind = log.getKind(eventIndex);
    if (log.getCacheId(eventIndex) !== (kind === Code.GAP ? source : cache)) continue;
    if (kind === Code.CLEAR || (isSingle && Code.invalidatesEntries(kind))) return;
    // A single-entry function compares with the call that stored the entry, regardless of later hits.
    if (isSingle ? kind !== Code.MISS : !Code.isAccess(kind)) continue;
    yield readCall(log, eventIndex);
    remaining = isSingle ? 0 : remaining - 1;
  }
}

function readCall(log: EventLog, eventIndex: number): Call {
  const { key, fields } = log.read(eventIndex) as { key: KeyId; fields?: { args?: KeyId } };
  const args = fields?.args;
  const parts = getKeyParts(args ?? key);
  if (args === undefined) return { eventIndex, key, args, parts, keyArgumentCount: Infinity };
  const own = getKeyParts(key);
  const isPrefix = own.every((part, index) => isSamePart(part, parts[index]));
  return { eventIndex, key, args, parts, keyArgumentCount: isPrefix ? own.length : undefined };
}

function countKeyArguments(a: Call, b: Call): number | undefined {
  return a.keyArgumentCount === undefined || b.keyArgumentCount === undefined
    ? undefined
    : Math.min(a.keyArgumentCount, b.keyArgumentCount);
}

function isSamePart(a: KeyPart | undefined, b: KeyPart | undefined): boolean {
  return a?.label === b?.label && a?.tag === b?.tag;
}

/** Compares by key ids, which give each argument's identity and content equality but no path to a difference. */
function compareCalls(before: Call, after: Call, byContent: boolean): ArgumentChange[] {
  const count = Math.min(
    Math.max(before.parts.length, after.parts.length),
    countKeyArguments(before, after) ?? Infinity,
  );
  const changes: ArgumentChange[] = [];
  for (let argument = 0; argument < count; argument++) {
    const [old, now]: (KeyPart | undefined)[] = [before.parts[argument], after.parts[argument]];
    // A structural key's parts are only previews, and two truncated previews may hide a difference.
    const mayHide = byContent && now?.label.includes('…');
    if (isSamePart(old, now) && !mayHide) continue;
    const digest = now?.tag?.split('~')[1];
    const isEqual = digest !== undefined && digest === old?.tag?.split('~')[1];
    const type = isEqual ? 'equal' : old?.label === now?.label ? 'unread' : 'value';
    changes.push({ type, argument, path: '', before: old?.label, after: now?.label });
  }
  return changes;
}
