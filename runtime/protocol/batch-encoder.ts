import {
  CODE_BITS,
  hasValue,
  isCommonEvent,
  KEY_DESCRIBED,
  KIND_BITS,
  LOW_KIND_BITS,
  MISS,
  PUT,
  VALUE_DESCRIBED,
} from './event-codes.js';
import { type EventFields, FIELD_NAMES } from './event-fields.js';
import type { Snapshot, SnapshotEntry } from './events.js';
import * as Wire from './wire-format.js';

export interface EncodedBatch {
  records: string;
  text: string;
}

type Scalar = number | string | undefined;

/** The panel replays a batch synchronously, so one must fit between two frames. This is about 8,000 events. */
const MAX_BATCH_BYTES = 1 << 15;
const MAX_BATCH_TEXT_LENGTH = 1 << 20;
/** More than any one record needs. */
const SPARE_BYTES = 64 + FIELD_NAMES.length * 10;

const FIELD_INDEXES = new Map<string, number>(FIELD_NAMES.map((name, index) => [name, index]));

/** Writes a byte of `lowBits` and the form shifted by `shift`, then `integer`. Returns the end offset. */
function writeInteger(
  view: DataView,
  offset: number,
  lowBits: number,
  shift: number,
  integer: number,
): number {
  const isShort = integer >>> 16 === 0;
  view.setUint8(offset, lowBits | ((isShort ? Wire.UINT16 : Wire.INT32) << shift));
  view.setInt32(offset + 1, integer, true);
  return offset + (isShort ? 3 : 5);
}

/** Packs events into batches of bounded size. wire-format.ts has the layout. */
export class BatchEncoder {
  readonly #bytes = new Uint8Array(MAX_BATCH_BYTES + SPARE_BYTES);
  readonly #view = new DataView(this.#bytes.buffer);
  readonly #codes = new Int32Array(16);
  #batches: EncodedBatch[] = [];
  #offset = 0;
  #text = '';
  #cache = -1;
  #time = -1;
  #missedKey: Scalar;

  /** Discards the partial output of an interrupted encoding. */
  begin(): void {
    this.#batches = [];
    this.#reset();
  }

  finish(): EncodedBatch[] {
    if (this.#offset > 0) this.#endBatch();
    const batches = this.#batches;
    this.#batches = [];
    return batches;
  }

  /** @param markedCode The code, with KEY_DESCRIBED and VALUE_DESCRIBED where they apply. */
  writeEvent(
    markedCode: number,
    cache: number,
    time: number,
    amount: number,
    key: Scalar,
    value: Scalar,
    fields?: EventFields,
  ): void {
    this.#endBatchIfFull();
    const code = markedCode & CODE_BITS;
    const kind = code & KIND_BITS;
    const headOffset = this.#offset++;
    let head = code & LOW_KIND_BITS;
    const isDefault = code === this.#codes[head] && amount === 0 && fields === undefined;
    if (!isDefault || cache !== this.#cache || time !== this.#time) {
      head |= Wire.HAS_EXTRAS;
      this.#writeExtras(code, cache, time, amount, fields);
    }
    const described = (markedCode & KEY_DESCRIBED) !== 0;
    if (key === this.#missedKey && key !== undefined && !described) head |= Wire.MISSED_KEY << 4;
    else head |= this.#writePayload(key, described) << 4;
    if (kind === MISS) this.#missedKey = described ? undefined : key;
    this.#bytes[headOffset] = head;
    if (hasValue(kind)) this.#writeScalar(value, (markedCode & VALUE_DESCRIBED) !== 0);
  }

  /**
   * Writes the common events that follow the last one: same cache, same time, the code that their kind last
   * had, a raw key and an integer value. Its output equals that of `writeEvent`, but it is faster because its
   * state stays in registers. Returns the index of the first unwritten event.
   *
   * @param heads Each event's marked code, then its cache.
   */
  writeCommonEvents(heads: Int32Array, keys: Scalar[], values: Scalar[], from: number, end: number): number {
    const view = this.#view;
    const codes = this.#codes;
    const cache = this.#cache;
    let offset = this.#offset;
    let text = this.#text;
    let missedKey = this.#missedKey;
    let index = from;
    for (; index < end && offset < MAX_BATCH_BYTES; index++) {
      const code = heads[index * 2];
      const kind = code & KIND_BITS;
      if (!isCommonEvent(code) || code !== codes[kind] || heads[index * 2 + 1] !== cache) break;
      const key = keys[index];
      const value = kind === PUT ? values[index] : 1;
      if (typeof value !== 'number' || (value | 0) !== value || value === 0) break;
      if (kind === PUT && key === missedKey) {
        view.setUint8(offset++, PUT | (Wire.MISSED_KEY << 4));
      } else if (typeof key === 'string') {
        view.setUint16(offset, kind | (Wire.RAW_STRING << 4) | (key.length << 8), true);
        text += key;
        offset += 2;
      } else if (typeof key === 'number' && (key | 0) === key) {
        offset = writeInteger(view, offset, kind, 4, key);
      } else {
        break;
      }
      if (kind === MISS) missedKey = key;
      else if (kind === PUT) offset = writeInteger(view, offset, 0, 0, value);
    }
    this.#offset = offset;
    this.#text = text;
    this.#missedKey = missedKey;
    return index;
  }

  /** The detail of the NOTICE, SNAPSHOT or STRUCTURE that was just written. */
  writeDetail(detail: unknown): void {
    this.#writeScalar(JSON.stringify(detail), true);
  }

  writeControl(type: number, body: unknown): void {
    this.#writeControlHead(type);
    this.writeDetail(body);
  }

  writeSnapshot(
    markedCode: number,
    cache: number,
    time: number,
    { entries, ...counts }: Snapshot,
    fields?: EventFields,
  ): void {
    for (const entry of entries) this.writeEntry(entry);
    this.writeEvent(markedCode, cache, time, 0, undefined, undefined, fields);
    this.writeDetail({ ...counts, length: entries.length });
  }

  writeEntry(entry: SnapshotEntry): void {
    this.#writeControlHead(Wire.ENTRY);
    for (const field of [entry.key, entry.value, entry.hits, entry.flags, entry.expiresAt]) {
      this.#writeScalar(field, true);
    }
    if (entry.weight === undefined) return;
    this.#writeControlHead(Wire.WEIGHT);
    this.#writeScalar(entry.weight, true);
  }

  #writeControlHead(type: number): void {
    this.#endBatchIfFull();
    this.#bytes[this.#offset++] = type | (Wire.CONTROL << 4);
  }

  #writeExtras(
    code: number,
    cache: number,
    time: number,
    amount: number,
    fields: EventFields | undefined,
  ): void {
    const extrasOffset = this.#offset++;
    let extras = 0;
    if (code !== this.#codes[code & LOW_KIND_BITS]) {
      extras |= Wire.NEW_CODE;
      this.#codes[code & LOW_KIND_BITS] = code;
      this.#writeScalar(code, true);
    }
    if (cache !== this.#cache) {
      extras |= Wire.NEW_CACHE;
      this.#cache = cache;
      this.#writeScalar(cache, true);
    }
    if (time !== this.#time) {
      extras |= Wire.NEW_TIME;
      this.#time = time;
      this.#writeScalar(time, true);
    }
    if (amount !== 0) {
      extras |= Wire.WITH_AMOUNT;
      this.#writeScalar(amount, true);
    }
    if (fields !== undefined) {
      extras |= Wire.WITH_FIELDS;
      this.#writeFields(fields);
    }
    this.#bytes[extrasOffset] = extras;
  }

  #writeFields(fields: EventFields): void {
    for (const name in fields) {
      const fieldIndex = FIELD_INDEXES.get(name);
      const value = fields[name as keyof EventFields];
      if (fieldIndex === undefined || value === undefined) continue;
      this.#bytes[this.#offset++] = fieldIndex;
      this.#writeScalar(value, true);
    }
    this.#bytes[this.#offset++] = Wire.END_OF_FIELDS;
  }

  #writeScalar(value: Scalar, described: boolean): void {
    const formOffset = this.#offset++;
    this.#bytes[formOffset] = this.#writePayload(value, described);
  }

  /** Writes a key or value and returns its form. */
  #writePayload(value: Scalar, described: boolean): number {
    const offset = this.#offset;
    if (typeof value === 'number') {
      if ((value | 0) !== value || (value === 0 && 1 / value < 0)) {
        this.#view.setFloat64(offset, value, true);
        this.#offset = offset + 8;
        return Wire.FLOAT64;
      }
      // Little-endian, so the first two of the four bytes are the short form.
      this.#view.setInt32(offset, value, true);
      const isShort = value >>> 16 === 0;
      this.#offset = offset + (isShort ? 2 : 4);
      return isShort ? Wire.UINT16 : Wire.INT32;
    }
    if (value === undefined) return Wire.ABSENT;
    this.#text += value;
    this.#view.setUint32(offset, value.length, true);
    this.#offset = offset + (described ? 4 : 1);
    return described ? Wire.TEXT : Wire.RAW_STRING;
  }

  #endBatchIfFull(): void {
    if (this.#offset > MAX_BATCH_BYTES || this.#text.length > MAX_BATCH_TEXT_LENGTH) this.#endBatch();
  }

  #endBatch(): void {
    this.#batches.push({ records: this.#bytes.subarray(0, this.#offset).toBase64(), text: this.#text });
    this.#reset();
  }

  #reset(): void {
    this.#offset = 0;
    this.#text = '';
    this.#cache = this.#time = -1;
    this.#missedKey = undefined;
    this.#codes.fill(-1);
  }
}
