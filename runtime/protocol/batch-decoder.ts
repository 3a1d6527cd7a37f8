import type { EncodedBatch } from './batch-encoder.js';
import {
  readCount,
  readMetadata,
  readNotice,
  readPair,
  readReply,
  readSnapshot,
  readStructure,
  readUnregisteredCounts,
  throwMalformed,
} from './details.js';
import {
  CALL,
  CODE_BITS,
  hasDetail,
  hasKey,
  hasValue,
  isKnownKind,
  KIND_BITS,
  LOW_KIND_BITS,
  MISS,
  NOTICE,
  STRUCTURE,
} from './event-codes.js';
import { type EventFields, FIELD_NAMES, isValidFieldValue } from './event-fields.js';
import { type CacheEvent, type CacheMetadata, createEmptyEvent, type SnapshotEntry } from './events.js';
import type { Reply } from './messages.js';
import * as Wire from './wire-format.js';

export interface BatchSink {
  onMetadata(cache: number, metadata: CacheMetadata): void;
  /** The object is reused for the next event, and the sink may change it. */
  onEvent(event: CacheEvent): void;
  onReply(id: number, reply: Reply): void;
  onUnregisteredCounts(counts: Map<string, number>): void;
}

type Scalar = number | string | undefined;

/** Even a stack-safe recursion stays below this; the limit keeps a forged depth from sizing an array. */
const MAX_CALL_DEPTH = 1 << 23;
/** V8 copies a substring up to this length. */
const MAX_COPIED_LENGTH = 12;

/** Unpacks the batches of one session, in order. It throws at the first malformed record. */
export class BatchDecoder {
  readonly #sink: BatchSink;
  readonly #event = createEmptyEvent();
  #entries: SnapshotEntry[] = [];
  #view: DataView = new DataView(new ArrayBuffer(0));
  #offset = 0;
  #text = '';
  #textOffset = 0;

  constructor(sink: BatchSink) {
    this.#sink = sink;
  }

  decode({ records, text }: EncodedBatch): void {
    const bytes = Uint8Array.fromBase64(records);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#text = text;
    this.#offset = this.#textOffset = 0;
    const codes = new Int32Array(16).fill(-1);
    const event = this.#event;
    let cache = -1;
    let time = 0;
    let missedKey: Scalar;
    while (this.#offset < bytes.length) {
      const head = bytes[this.#offset++];
      const lowKind = head & LOW_KIND_BITS;
      const form = (head >> 4) & 7;
      if (form === Wire.CONTROL) {
        this.#readControl(lowKind);
        continue;
      }
      let amount = 0;
      event.fields = undefined;
      if (head & Wire.HAS_EXTRAS) {
        const extras = this.#view.getUint8(this.#offset++);
        if (extras & Wire.NEW_CODE) codes[lowKind] = this.#readCode(lowKind);
        if (extras & Wire.NEW_CACHE) cache = readCount(this.#readNumber(), 'cache');
        if (extras & Wire.NEW_TIME) time = this.#readNumber();
        if (extras & Wire.WITH_AMOUNT) amount = this.#readNumber();
        if (extras & Wire.WITH_FIELDS) event.fields = this.#readFields();
      }
      const code = codes[lowKind];
      const kind = code & KIND_BITS;
      if (code < 0 || cache < 0) throwMalformed('event');
      event.code = code;
      event.cache = cache;
      event.time = time;
      event.key = form === Wire.MISSED_KEY ? missedKey : this.#readPayload(form);
      if (event.key === undefined && hasKey(kind)) throwMalformed('key');
      if (kind === MISS) missedKey = event.key;
      event.value = hasValue(kind) ? this.#readScalar() : undefined;
      if (code & CALL && (amount !== (amount | 0) || amount < 0 || amount > MAX_CALL_DEPTH))
        throwMalformed('depth');
      event.depth = code & CALL ? amount : 0;
      event.amount = code & CALL ? 0 : amount;
      event.detail = hasDetail(kind) ? this.#readDetail(kind) : undefined;
      this.#sink.onEvent(event);
    }
    this.#text = '';
  }

  #readCode(lowKind: number): number {
    const code = this.#readNumber() & CODE_BITS;
    return (code & LOW_KIND_BITS) === lowKind && isKnownKind(code) ? code : throwMalformed('event');
  }

  #readFields(): EventFields {
    const fields: Record<string, Scalar> = {};
    for (;;) {
      const fieldIndex = this.#view.getUint8(this.#offset++);
      if (fieldIndex === Wire.END_OF_FIELDS) return fields;
      const value = this.#readScalar();
      const name = FIELD_NAMES.at(fieldIndex);
      if (name !== undefined) fields[name] = isValidFieldValue(name, value) ? value : throwMalformed(name);
    }
  }

  #readDetail(kind: number): CacheEvent['detail'] {
    if (kind === NOTICE) return readNotice(this.#readJson());
    if (kind === STRUCTURE) return readStructure(this.#readJson());
    const entries = this.#entries;
    this.#entries = [];
    return readSnapshot(this.#readJson(), entries);
  }

  #readControl(type: number): void {
    if (type === Wire.ENTRY) {
      this.#entries.push({
        key: this.#readScalar() ?? throwMalformed('key'),
        value: this.#readScalar(),
        hits: readCount(this.#readNumber(), 'hits'),
        flags: this.#readNumber() & CODE_BITS,
        expiresAt: this.#readNumber(),
        putAt: Number.NaN,
        cost: Number.NaN,
      });
    } else if (type === Wire.WEIGHT) {
      const entry = this.#entries.at(-1) ?? throwMalformed('weight');
      entry.weight = this.#readNumber();
      if (!isValidFieldValue('weight', entry.weight)) throwMalformed('weight');
    } else if (type === Wire.METADATA) {
      const [id, metadata] = readPair(this.#readJson(), 'metadata');
      this.#sink.onMetadata(readCount(id, 'cache'), readMetadata(metadata));
    } else if (type === Wire.REPLY) {
      const [id, reply] = readPair(this.#readJson(), 'reply');
      this.#sink.onReply(readCount(id, 'reply'), readReply(reply));
    } else if (type === Wire.UNREGISTERED) {
      this.#sink.onUnregisteredCounts(readUnregisteredCounts(this.#readJson()));
    } else {
      throwMalformed('record');
    }
  }

  #readJson(): unknown {
    return JSON.parse(String(this.#readScalar()));
  }

  #readNumber(): number {
    const form = this.#view.getUint8(this.#offset++);
    const value = form === Wire.FLOAT64 ? this.#readFloat() : this.#readPayload(form);
    return typeof value === 'number' && !Number.isNaN(value) ? value : throwMalformed('number');
  }

  #readFloat(): number {
    this.#offset += 8;
    return this.#view.getFloat64(this.#offset - 8, true);
  }

  #readScalar(): Scalar {
    return this.#readPayload(this.#view.getUint8(this.#offset++));
  }

  #readPayload(form: number): Scalar {
    const offset = this.#offset;
    switch (form) {
      case Wire.ABSENT:
        return undefined;
      case Wire.UINT16:
        this.#offset += 2;
        return this.#view.getUint16(offset, true);
      case Wire.INT32:
        this.#offset += 4;
        return this.#view.getInt32(offset, true);
      case Wire.FLOAT64:
        return Wire.describeRaw(this.#readFloat());
      case Wire.RAW_STRING: {
        this.#offset += 1;
        const start = this.#consumeText(this.#view.getUint8(offset));
        return JSON.stringify(this.#text.slice(start, this.#textOffset));
      }
      case Wire.TEXT: {
        this.#offset += 4;
        const start = this.#consumeText(this.#view.getUint32(offset, true));
        const slice = this.#text.slice(start, this.#textOffset);
        // A longer slice would keep the whole batch's text alive. Joining it to a space makes V8 copy it.
        return slice.length <= MAX_COPIED_LENGTH ? slice : ` ${slice}`.slice(1);
      }
      default:
        return throwMalformed('form');
    }
  }

  /** Consumes `length` characters of the text, and returns their start offset. */
  #consumeText(length: number): number {
    this.#textOffset += length;
    if (this.#textOffset > this.#text.length) throwMalformed('string');
    return this.#textOffset - length;
  }
}
