// Validates single lines of a trace file. Events and entries bypass the schema library, because there are
// millions.
import * as v from 'valibot';
import * as Code from '../../protocol/event-codes.js';
import {
  type EventFields,
  FIELD_NAMES,
  type FieldName,
  isValidFieldValue,
} from '../../protocol/event-fields.js';
import type { CacheEvent, Preview, SnapshotEntry } from '../../protocol/events.js';
import { IDENTITY_SEPARATOR, type KeyId } from '../../protocol/key-id.js';
import { formatExcerpt } from './file-error.js';
import { formatInteger, LIMITS } from './limits.js';

/** A line is invalid. The reader adds the line number. */
export class InvalidLineError extends Error {}

/** The maximum time value of a Date. */
const MAX_TIMESTAMP = 8.64e15;

export function checkNesting(line: string): void {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < line.length; index++) {
    const char = line[index];
    if (inString) {
      if (char === '\\') index++;
      else if (char === '"') inString = false;
    } else if (char === '"') inString = true;
    else if (char === ']' || char === '}') depth--;
    else if ((char === '[' || char === '{') && ++depth > LIMITS.nesting) {
      throw new InvalidLineError(`nested deeper than the limit of ${LIMITS.nesting} levels.`);
    }
  }
}

export function parseWithSchema<Schema extends v.GenericSchema>(
  schema: Schema,
  data: unknown,
  subject: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, data, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  throw new InvalidLineError(
    `${subject} is invalid${path ? ` at ${formatExcerpt(path)}` : ''}: ${issue.message.slice(0, 160)}.`,
  );
}

function createFieldError(field: string, expected: string, got: unknown): InvalidLineError {
  const text = typeof got === 'number' ? String(got) : (JSON.stringify(got) ?? 'undefined');
  return new InvalidLineError(
    `${field} must be ${expected}; got ${text.length > 40 ? `${text.slice(0, 40)}…` : text}.`,
  );
}

function parseInteger(data: unknown, max: number, field: string): number {
  if (Number.isInteger(data) && (data as number) >= 0 && (data as number) <= max) return data as number;
  throw createFieldError(
    field,
    max < Number.MAX_SAFE_INTEGER ? `an integer from 0 to ${formatInteger(max)}` : 'an integer ≥ 0',
    data,
  );
}

function parseQuantity(data: unknown, field: string): number {
  if (data === 'NaN' || data === 'Infinity') return Number(data);
  if (typeof data === 'number' && data >= 0) return data;
  throw createFieldError(field, 'a number ≥ 0, "NaN" or "Infinity"', data);
}

/** Epoch milliseconds, which a fake clock can put before 1970. */
function parseTimestamp(data: unknown, field: string): number {
  return typeof data === 'number' && data >= -MAX_TIMESTAMP ? data : parseQuantity(data, field);
}

function parsePreview(data: unknown, field: string): Preview | undefined {
  if (data === null || data === undefined) return undefined;
  if (typeof data === 'string' || Number.isFinite(data)) return data as Preview;
  throw createFieldError(field, 'a string, a number or null', data);
}

function parseKeyId(data: unknown, isRequired: boolean, field: string): KeyId | undefined {
  const key = parsePreview(data, field);
  if (key === undefined && isRequired) throw createFieldError(field, 'a string or a number', data);
  if (typeof key === 'string' && key[0] === IDENTITY_SEPARATOR && !key.includes(IDENTITY_SEPARATOR, 1)) {
    throw createFieldError(field, 'a key with a terminated identity prefix', data);
  }
  return key;
}

const NOT_NUMBERS: Partial<Record<FieldName, string>> = {
  args: 'a key',
  older: 'a key',
  changes: 'text',
  served: 'text',
  causes: 'text',
};

function parseEventFields(data: unknown): EventFields {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw createFieldError("an event's tenth field", 'an object', data);
  }
  const fields: Record<string, unknown> = {};
  for (const name of FIELD_NAMES) {
    const value = (data as EventFields)[name];
    if (value === undefined) continue;
    if (!isValidFieldValue(name, value))
      throw createFieldError(`"${name}"`, NOT_NUMBERS[name] ?? 'a number ≥ 0', value);
    fields[name] = value;
  }
  return fields;
}

/**
 * Sets every field of `event` except `detail`. An event with no time keeps the time of the previous event.
 */
export function readEvent(fields: unknown[], event: CacheEvent): void {
  if (fields.length > 10)
    throw new InvalidLineError(`an event has at most 10 fields; got ${formatInteger(fields.length)}.`);
  event.code = parseInteger(fields[0], Code.CODE_BITS, "an event's code");
  const kind = event.code & Code.KIND_BITS;
  if (!Code.isKnownKind(kind)) throw createFieldError("an event's code", 'of a known kind', event.code);
  event.cache = parseInteger(fields[1], 2 ** 31 - 1, "an event's cache");
  event.key = parseKeyId(fields[2], Code.isEntryEvent(kind), "an event's key");
  event.value = parsePreview(fields[3], "an event's value");
  const time = fields[4] ?? event.time;
  if (typeof time !== 'number' || Math.abs(time) > MAX_TIMESTAMP)
    throw createFieldError("an event's time", 'in milliseconds', time);
  event.time = time;
  event.depth = parseInteger(fields[5] ?? 0, LIMITS.callDepth, "a call's depth");
  event.amount = (kind === Code.PUT ? parseTimestamp : parseQuantity)(fields[6] ?? 0, "an event's amount");
  event.detail = undefined;
  event.fields = fields.length > 9 ? parseEventFields(fields[9]) : undefined;
  const isCount = Code.isGap(kind) || (kind === Code.PUT && event.code & Code.REINSERTED);
  if (isCount || (kind === Code.RESIZE && event.amount !== Number.POSITIVE_INFINITY)) {
    parseInteger(
      event.amount,
      isCount ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE,
      `the amount of this ${Code.getKindName(kind)}`,
    );
  }
  if (fields.length > 7) {
    if (!Code.hasDetail(kind) && fields[7] !== null)
      throw createFieldError(`the detail of this ${Code.getKindName(kind)}`, 'null', fields[7]);
    if (fields.length > 8 && fields[8] !== true && fields[8] !== null)
      throw createFieldError("an event's ninth field", 'true or null', fields[8]);
  }
}

export function readEntry(fields: unknown[]): SnapshotEntry {
  if (fields.length < 8 || fields.length > 9)
    throw new InvalidLineError(
      `an entry has 8 fields, or 9 with a weight; got ${formatInteger(fields.length)}.`,
    );
  return {
    key: parseKeyId(fields[1], true, "an entry's key") as KeyId,
    value: parsePreview(fields[2], "an entry's value"),
    hits: parseInteger(fields[3], Number.MAX_SAFE_INTEGER, "an entry's hits"),
    flags: parseInteger(fields[4], Code.CODE_BITS, "an entry's flags"),
    expiresAt: parseTimestamp(fields[5], "an entry's expiry"),
    putAt: parseTimestamp(fields[6], "an entry's time"),
    cost: parseQuantity(fields[7], "an entry's cost"),
    ...(fields.length > 8 && parseEventFields({ weight: fields[8] })),
  };
}
