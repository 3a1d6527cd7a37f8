import { digestText } from '../protocol/text-digest.js';
import { deserializeValue, serializeValue } from './serialization.js';

/** Every format is a JSON object with a `format` field, so that a release can recognize newer records. */
const FORMAT = 1;

export interface StoredEntry {
  version: string;
  args: readonly unknown[];
  /** The content text of the result of the `key` function, if there is one. */
  custom: string | undefined;
  value: unknown;
  /** Present if `weigh` may depend on arguments that are not stored. */
  weight?: number | undefined;
  /** Whether callers receive `value` as a promise. */
  isAsync: boolean;
  /** Epoch milliseconds. */
  savedAt: number;
  /** Epoch milliseconds, or 0 for no expiry. */
  expiresAt: number;
}

export interface EncodedRecord {
  text: string;
  checksum: string;
}

export interface ValidRecord {
  entry: StoredEntry;
  checksum: string;
  /** Whether the record has bytes outside a typed array or DataView. */
  hasExcessBytes: boolean;
}

export type DecodeResult =
  | ({ status: 'valid' } & ValidRecord)
  | { status: 'newer'; format: number }
  | { status: 'corrupt'; cause: string };

/** The id includes the format, so that releases with different formats never overwrite each other's records. */
export function computeRecordId(version: string, keyText: string): string {
  return digestText(JSON.stringify([FORMAT, version, keyText]));
}

/** The checksum excludes `savedAt`, so it also shows whether an entry has changed since it was written. */
export function encodeRecord(entry: StoredEntry): EncodedRecord {
  const { version, args, custom, value, weight, isAsync, savedAt, expiresAt } = entry;
  const data = serializeValue(weight === undefined ? [args, value] : [args, value, weight]);
  const fields = { version, custom, isAsync, expiresAt, data };
  const checksum = computeChecksum(fields);
  return { text: JSON.stringify({ format: FORMAT, savedAt, ...fields, checksum }), checksum };
}

export function decodeRecord(text: unknown): DecodeResult {
  let record: Record<string, unknown> | null;
  try {
    // An editor may have saved the file with a byte-order mark, which `trim` removes.
    record = JSON.parse((text as string).trim());
  } catch {
    return { status: 'corrupt', cause: 'invalid JSON' };
  }
  const format = record?.format;
  if (typeof format === 'number' && format > FORMAT) return { status: 'newer', format };
  if (!record || format !== FORMAT || !Number.isFinite(record.savedAt)) {
    return { status: 'corrupt', cause: 'invalid format or savedAt field' };
  }
  try {
    const checksum = computeChecksum(record);
    if (record.checksum !== checksum) return { status: 'corrupt', cause: 'checksum mismatch' };
    const { version, custom, isAsync, savedAt, expiresAt } = record as unknown as StoredEntry;
    const { value: data, hasExcessBytes } = deserializeValue(record.data as string);
    const [[...args], value, weight] = data as [unknown[], unknown, number?];
    const entry = { version, args, custom, value, weight, isAsync, savedAt, expiresAt };
    return { status: 'valid', entry, checksum, hasExcessBytes };
  } catch {
    return { status: 'corrupt', cause: 'the data field cannot be deserialized' };
  }
}

function computeChecksum({ version, custom, isAsync, expiresAt, data }: Record<string, unknown>): string {
  return digestText(JSON.stringify([version, custom, isAsync, expiresAt, data]));
}
