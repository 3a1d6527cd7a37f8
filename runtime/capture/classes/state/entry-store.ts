import { isObject } from '../../../cache/is-object.js';
import type { ClassSpec } from '../class-spec.js';
import { CacheIndex } from './cache-index.js';
import { ABSENT, getContainerType, MAP_TYPE, OBJECT_TYPE, readCell, SET_TYPE } from './containers.js';
import { type FieldName, HIDDEN_VALUE, listFields } from './fields.js';
import {
  findPayloadLocations,
  isPayloadName,
  type PayloadLocation,
  rankLocations,
  readPayload,
  writePayload,
} from './payload.js';
import type { InstanceState, Slot } from './slots.js';

/** A cache that copies or serializes its values never shows where they go, so the search ends. */
const MAX_FAILED_SEARCHES = 16;

/** Reads and writes the entries of one instance, and infers which containers and fields hold them. */
export class EntryStore {
  readonly index: CacheIndex = new CacheIndex();
  /** The other containers that receive each stored key, such as a Map of expiry times. */
  parallelSlots: Slot[] = [];
  /** Increases whenever the payload's location changes. */
  version = 0;
  readonly state: InstanceState;
  readonly #spec: ClassSpec;
  /** The locations that have agreed with every store and lookup, the most plausible first. */
  #candidates: PayloadLocation[] = [];
  /** The location that the source suggests, until there is a candidate. */
  #suggested: PayloadLocation | undefined;
  #searchesLeft = MAX_FAILED_SEARCHES;

  constructor(state: InstanceState, spec: ClassSpec) {
    this.state = state;
    this.#spec = spec;
    this.findIndex();
  }

  /** Chooses the index by the source alone. A store corrects the choice. */
  findIndex(): void {
    const declared = this.state.roots.filter(({ role }) => role === 'index');
    const slots = [MAP_TYPE, OBJECT_TYPE, SET_TYPE].flatMap((type) =>
      declared.filter((slot) => getContainerType(slot.read()) === type),
    );
    if (slots.length === 0) return;
    // An old generation may still be null.
    this.index.setSlots(this.#spec.policy === 'two-generation' ? declared : [slots[0]]);
    this.#suggestLocation(this.index.find(this.index.listKeys()[0]));
  }

  /** Whether the index is an object that only the application's code can read. One that is still null is not. */
  hasUnreadableIndex(): boolean {
    const slot = this.index.slots[0] ?? this.state.roots.find(({ role }) => role === 'index');
    const container = slot?.read();
    return container === HIDDEN_VALUE || (isObject(container) && getContainerType(container) === undefined);
  }

  /** Returns the slots of the cache's own state, without the fields of its entries. */
  listSlots(cells?: ReadonlySet<unknown>): Slot[] {
    return this.state.listSlots(
      (value, slot) => (this.index.slots.includes(slot) && slot.name !== 'this') || !!cells?.has(value),
    );
  }

  /** The first field from a cell to its payload. */
  get payloadField(): FieldName | undefined {
    return this.#location?.path[0];
  }

  /** Whether cells are objects of the cache's own, which may have links or counters. */
  get hasNodes(): boolean {
    return this.#location === undefined || this.#location.path.length > 0;
  }

  /** Whether the payload cannot be found in its cell, as in a node with private fields. */
  get isOpaque(): boolean {
    return this.#location === undefined;
  }

  /** Whether the cache keeps a number for each entry that may be a time. */
  hasExpiryData(key: unknown): boolean {
    const fields = this.hasNodes ? listFields(this.index.find(key)) : [];
    const isTime = ([name, value]: [FieldName, unknown]): boolean =>
      name !== this.payloadField && typeof value === 'number' && value !== key;
    return this.parallelSlots.length > 0 || fields.some(isTime);
  }

  /** Whether a payload is the very value that the store method was given. */
  get holdsGivenValues(): boolean {
    return this.#candidates.length > 0 && this.#searchesLeft === MAX_FAILED_SEARCHES;
  }

  /** Whether cells are offsets into parallel arrays. An array of keys is then storage, and no order. */
  get hasOffsetCells(): boolean {
    return this.#location?.array !== undefined;
  }

  readPayload(cell: unknown): unknown {
    const location = this.#location;
    return location ? readPayload(location, cell) : cell;
  }

  /** Changes the value of a present key, and nothing else. Returns the reason if it cannot. */
  writePayload(key: unknown, value: unknown): string | undefined {
    const location = this.#location;
    if (!location || this.index.type === SET_TYPE) return 'the field that holds its values is unknown';
    const { path, array, index } = location;
    const isNamed = isPayloadName(path.at(-1) ?? (array ?? index).name, this.#spec.valueField);
    if (this.#candidates.length > 1 && !isNamed)
      return 'several of its fields have equalled every value so far, so the one to change is unknown';
    const isCell = path.length === 0 && !array;
    if (isCell && this.index.emptyCells.includes(value)) return `it treats ${value} as no entry`;
    const isWritten = isCell
      ? this.index.replace(key, value)
      : writePayload(location, this.index.find(key), value);
    return isWritten ? undefined : 'the property that holds the value is read-only';
  }

  /** Learns from a store method that was given `value` for `key`. */
  learnFromStore(key: unknown, value: unknown, isNewKey: boolean): void {
    const isMissing = (slot: Slot): boolean => readCell(slot.read(), key) === ABSENT;
    // A Map of buckets holds the key 1 by coincidence, and a Map of expiry times may have only some keys.
    if (this.parallelSlots.some(isMissing) && !this.index.slots.every(isMissing))
      this.#setParallelSlots(this.parallelSlots.filter((slot) => !isMissing(slot)));
    if (!this.#eliminateCandidates(key, value) && isNewKey) this.#search(key, value);

    const location = this.#candidates[0];
    if (value === undefined && location?.path.length === 0 && !location.array) this.index.emptyCells = [];
  }

  /** Learns from a lookup that returned `result`, and after which `key` is present. */
  learnFromLookup(key: unknown, result: unknown): void {
    if (result === undefined || this.#candidates.length === 1) return;
    if (!this.#eliminateCandidates(key, result) && this.#candidates.length === 0) this.#search(key, result);
  }

  /** If an entry has moved from the index to another container, as to an old generation, adds that one to the index. */
  followEntry(key: unknown, value: unknown): boolean {
    const { index } = this;
    const slot = this.state.roots.find((candidate) => {
      if (index.slots.includes(candidate) || this.parallelSlots.includes(candidate)) return false;
      const container = candidate.read();
      const cell = getContainerType(container) === index.type ? readCell(container, key) : ABSENT;
      return cell !== ABSENT && !Array.isArray(container) && Object.is(this.readPayload(cell), value);
    });
    if (slot) this.#setIndexSlots([...index.slots, slot]);
    return slot !== undefined;
  }

  get #location(): PayloadLocation | undefined {
    return this.#candidates[0] ?? this.#suggested;
  }

  /** Keeps the candidates that hold `value`. Returns false, with no change, if none does. */
  #eliminateCandidates(key: unknown, value: unknown): boolean {
    const remaining = this.#candidates.filter((location) => {
      const isInIndex = this.index.slots.includes(location.index);
      const cell = isInIndex ? this.index.find(key) : readCell(location.index.read(), key);
      return cell !== ABSENT && Object.is(readPayload(location, cell), value);
    });
    if (remaining.length > 0 && remaining.length < this.#candidates.length) this.#adopt(remaining, key);
    return remaining.length > 0;
  }

  #search(key: unknown, value: unknown): void {
    if (this.#searchesLeft === 0 || (this.#candidates.length > 0 && !this.index.has(key))) return;
    // `put(0, 0)` would find itself in an array of keys, and `put('size', 1)` in the instance.
    const slots = this.listSlots(new Set([this.index.find(key)]));
    const isIndexLike = ({ index }: PayloadLocation): boolean => index.role === 'index' || isKeyedSlot(index);
    const locations = findPayloadLocations(slots, key, value).filter(isIndexLike);
    const maps = locations.filter(({ index }) => getContainerType(index.read()) !== SET_TYPE);
    if (maps.length > 0) this.#adopt(rankLocations(maps, this.#spec.valueField), key);
    else {
      this.#searchesLeft--;
      this.#findParallelSlots(key);
      this.#suggestLocation(this.index.find(key));
    }
  }

  #adopt(candidates: PayloadLocation[], key: unknown): void {
    this.version++;
    this.#candidates = candidates;
    const [{ index }] = candidates;
    this.#setIndexSlots(this.index.slots.includes(index) ? this.index.slots : [index]);
    this.#findParallelSlots(key);
  }

  #setIndexSlots(slots: Slot[]): void {
    this.index.setSlots(slots);
    if (this.index.type === OBJECT_TYPE && this.#location?.path.length) this.index.emptyCells.push(null);
  }

  #findParallelSlots(key: unknown): void {
    const holdsKey = (slot: Slot): boolean => isKeyedSlot(slot) && readCell(slot.read(), key) !== ABSENT;
    const slots = this.listSlots(new Set([this.index.find(key)]));
    this.#setParallelSlots(slots.filter((slot) => !this.index.slots.includes(slot) && holdsKey(slot)));
  }

  #setParallelSlots(slots: Slot[]): void {
    this.parallelSlots = slots;
    const firstRead = this.state.roots.find(({ role }) => role === 'index');
    this.index.guard = slots.find(
      (slot) => slot === firstRead && getContainerType(slot.read()) === this.index.type,
    );
  }

  #suggestLocation(cell: unknown): void {
    const { valueField } = this.#spec;
    if (isObject(cell) && listFields(cell).some(([name]) => name === valueField))
      this.#suggested = { index: this.index.slots[0], path: [valueField as string] };
  }
}

function isKeyedSlot(slot: Slot): boolean {
  const value = slot.read();
  return slot.name !== 'this' && getContainerType(value) !== undefined && !Array.isArray(value);
}
