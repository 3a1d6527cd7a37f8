import * as Code from '../protocol/event-codes.js';
import type { CacheEvent, Snapshot } from '../protocol/events.js';
import type { ListStructure } from '../protocol/list-structure.js';
import type { CacheCounts } from './cache-counts.js';
import { CacheState } from './cache-state.js';

/** The slot of an event that cannot follow from the state, such as a hit on an absent key. */
export const CONTRADICTION = -1;

const ENTRY_FLAGS = Code.ORIGIN_BITS | Code.PINNED | Code.PENDING | Code.RESOLVED;

/**
 * Applies one event to a cache's state, or to its counts alone. The live view, time travel and imported files all go through here.
 *
 * @param slot Where the event's entry is or goes, from SlotIndex. It is stored with the event, so that a
 * seek looks up no keys.
 */
export function replay(state: CacheCounts, event: CacheEvent, slot: number): void {
  const { code } = event;
  const kind = code & Code.KIND_BITS;
  if (kind === Code.SNAPSHOT && slot !== CONTRADICTION) {
    loadSnapshot(state, event.detail as Snapshot);
  } else if (kind === Code.DISPOSED) {
    state.disposed = true;
  } else if (kind === Code.CALL_COUNTS) {
    if (state instanceof CacheState) state.callCounts = { code, fields: event.fields };
  } else if (kind === Code.COUNTS) {
    markUnknown(state);
    state.isCountsOnly = true;
    state.hits = event.fields?.hits ?? 0;
    state.misses = event.fields?.misses ?? 0;
  } else if (Code.isGap(kind) || slot === CONTRADICTION || state.status !== 'known') {
    if (!state.disposed && state.status !== 'unknown') markUnknown(state);
  } else {
    updateCounts(state, event, kind);
    if (state instanceof CacheState) updateEntries(state, event, kind, slot);
  }
}

function updateCounts(counts: CacheCounts, { code, fields }: CacheEvent, kind: number): void {
  if (kind === Code.HIT) counts.hits++;
  else if (kind === Code.MISS && !(code & Code.REFRESH)) counts.misses++;
  else if (kind === Code.EVICTION) counts.evictions++;
  else if (kind === Code.PUT && code & Code.RESTORED)
    counts.evictions = fields?.evictions ?? counts.evictions;
  else if (kind === Code.CLEAR) counts.hits = counts.misses = counts.evictions = 0;
}

function updateEntries(state: CacheState, event: CacheEvent, kind: number, slot: number): void {
  switch (kind) {
    case Code.HIT:
      if (event.code & Code.NO_ENTRY) break;
      state.hitCounts.set(slot, state.getHitCount(slot) + 1);
      if (event.code & Code.POSITIONED) moveAhead(state, event, slot);
      else if (!(event.code & Code.IN_PLACE)) moveToFront(state, slot);
      break;
    case Code.PUT:
      applyPut(state, event, slot);
      if (event.code & Code.RESTORED) restoreEntry(state, event, slot);
      else if (event.code & Code.POSITIONED) moveAhead(state, event, slot);
      break;
    case Code.EVICTION:
    case Code.DELETE:
    case Code.EXPIRY:
      if (state.getFlags(slot) & Code.PINNED) state.pinned.splice(state.pinned.indexOf(slot), 1);
      else state.unlink(slot);
      state.keys[slot] = state.values[slot] = undefined;
      state.setWeight(slot, undefined);
      break;
    case Code.MOVE:
      if (event.code & (Code.RESTORED | Code.POSITIONED)) moveAhead(state, event, slot);
      else moveToFront(state, slot);
      break;
    case Code.CLEAR: {
      const entries = state.pinned.map((pinned) => ({ ...state.getEntry(pinned), hits: 0 }));
      loadSnapshot(state, { hits: 0, misses: 0, evictions: 0, maxSize: state.maxSize, entries });
      break;
    }
    case Code.RESIZE:
      state.maxSize = event.amount;
      break;
    case Code.STRUCTURE: {
      const structure = event.detail as ListStructure;
      state.structure = structure.defects.length > 0 ? structure : undefined;
      break;
    }
    case Code.RETURN:
    case Code.FINISH:
      if (slot !== 0 && (state.getFlags(slot) & Code.ORIGIN_BITS) === Code.FROM_COMPUTATION)
        setCost(state, event, slot);
      break;
    case Code.SETTLE:
      state.values[slot] = event.value;
      if (event.amount !== 0) state.setExpiry(slot, event.amount);
      if (event.fields?.weight !== undefined) state.setWeight(slot, event.fields.weight);
      state.setFlags(slot, (state.getFlags(slot) & ~Code.PENDING) | Code.RESOLVED);
      break;
  }
}

/** An async call's cost is its time to settle. By then the entry may belong to a later call with its own cost. */
function setCost(state: CacheState, { code, amount, fields }: CacheEvent, slot: number): void {
  const { costs } = state;
  if ((code & Code.KIND_BITS) === Code.RETURN) {
    costs.set(slot, code & Code.PENDING && fields?.call !== undefined ? Number.NaN : amount);
  } else if (
    !(state.getFlags(slot) & Code.PENDING || code & Code.REJECTED) &&
    Number.isNaN(costs.get(slot))
  ) {
    costs.set(slot, amount);
  }
}

function moveToFront(state: CacheState, slot: number): void {
  if (state.getFlags(slot) & Code.PINNED) return;
  state.unlink(slot);
  state.link(slot, 0);
}

function applyPut(state: CacheState, event: CacheEvent, slot: number): void {
  const { code } = event;
  if (slot >= state.keys.length) state.reserveSlot(slot);
  let pinned = code & Code.PINNED;
  if (state.keys[slot] === undefined) {
    state.keys[slot] = event.key;
    state.hitCounts.set(slot, code & Code.REINSERTED ? event.amount : 0);
    if (code & Code.REINSERTED) state.hasReinsertions = true;
    if (pinned) state.pinned.push(slot);
    else state.link(slot, 0);
  } else {
    pinned = state.getFlags(slot) & Code.PINNED;
    if (!(code & Code.IN_PLACE)) moveToFront(state, slot);
  }
  state.values[slot] = event.value;
  state.setFlags(slot, (code & ENTRY_FLAGS & ~Code.PINNED) | pinned);
  state.putTimes.set(slot, event.time);
  state.setExpiry(slot, code & Code.REINSERTED ? 0 : event.amount);
  state.costs.set(slot, Number.NaN);
  state.setWeight(slot, event.fields?.weight);
}

/** Completes the PUT of an undo. The original put time is unknown. */
function restoreEntry(state: CacheState, event: CacheEvent, slot: number): void {
  state.hitCounts.set(slot, event.fields?.hits ?? 0);
  state.putTimes.set(slot, Number.NaN);
  if (event.code & Code.UNEDITED) state.setFlags(slot, state.getFlags(slot) & ~Code.ORIGIN_BITS);
  if (!(event.code & Code.IN_PLACE)) moveAhead(state, event, slot);
}

/** Moves `slot` to just ahead of the entry `fields.older`, or to the end. O(n) if that field is present. */
function moveAhead(state: CacheState, { fields }: CacheEvent, slot: number): void {
  if (state.getFlags(slot) & Code.PINNED) return;
  const older = fields?.older === undefined ? 0 : state.findSlot(fields.older);
  const isInList = older !== slot && !(state.getFlags(older) & Code.PINNED);
  state.unlink(slot);
  state.link(slot, state.getNewerSlot(isInList ? older : 0));
}

function markUnknown(state: CacheCounts): void {
  state.reset();
  state.status = 'unknown';
}

/** Entry `i` of the snapshot gets slot `i + 1`. */
export function loadSnapshot(state: CacheCounts, snapshot: Snapshot): void {
  state.reset();
  state.status = 'known';
  state.hits = snapshot.hits;
  state.misses = snapshot.misses;
  state.evictions = snapshot.evictions;
  if (!(state instanceof CacheState)) return;
  state.maxSize = snapshot.maxSize;
  if (snapshot.structure?.defects.length) state.structure = snapshot.structure;
  state.reserveSlot(snapshot.entries.length);
  let slot = 0;
  for (const entry of snapshot.entries) {
    slot++;
    state.keys[slot] = entry.key;
    state.values[slot] = entry.value;
    state.setFlags(slot, entry.flags & ENTRY_FLAGS);
    state.hitCounts.set(slot, entry.hits);
    state.putTimes.set(slot, entry.putAt);
    state.setExpiry(slot, entry.expiresAt);
    state.costs.set(slot, entry.cost);
    state.setWeight(slot, entry.weight);
    if (entry.flags & Code.PINNED) state.pinned.push(slot);
    else state.link(slot, state.getNewerSlot(0));
  }
}
