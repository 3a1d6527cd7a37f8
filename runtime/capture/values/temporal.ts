import { callBuiltInGetter } from './reflection.js';

const DATE_FIELDS = ['year', 'month', 'day'];
const TIME_FIELDS = ['hour', 'minute', 'second', 'millisecond', 'microsecond', 'nanosecond'];

/** The getters that the value tree lists for each Temporal type. */
export const TEMPORAL_FIELDS = {
  Instant: ['epochMilliseconds', 'epochNanoseconds'],
  ZonedDateTime: [...DATE_FIELDS, ...TIME_FIELDS, 'timeZoneId', 'offset', 'calendarId', 'epochNanoseconds'],
  PlainDateTime: [...DATE_FIELDS, ...TIME_FIELDS, 'calendarId'],
  PlainDate: [...DATE_FIELDS, 'calendarId'],
  PlainTime: TIME_FIELDS,
  PlainYearMonth: ['year', 'month', 'calendarId'],
  PlainMonthDay: ['monthCode', 'day', 'calendarId'],
  Duration: ['years', 'months', 'weeks', 'days', ...TIME_FIELDS.map((field) => `${field}s`)],
};

export type TemporalType = keyof typeof TEMPORAL_FIELDS;

export function isTemporalType(type: string | undefined): type is TemporalType {
  return type !== undefined && Object.hasOwn(TEMPORAL_FIELDS, type);
}

function getPrototype(type: TemporalType): object {
  return Reflect.get(globalThis, 'Temporal')[type].prototype;
}

/** Throws if `object` is not of this `type`. */
export function readTemporalFields(object: object, type: TemporalType): [string, unknown][] {
  return TEMPORAL_FIELDS[type].map((field) => [field, callBuiltInGetter(getPrototype(type), field, object)]);
}

/**
 * Returns the argument of `Temporal[type].from` that recreates `object`: its ISO 8601 text, or the non-zero fields of
 * a Duration that the text would rebalance, as "PT1.5S" does 1,500 milliseconds. Throws if `object` is of another type.
 */
export function readTemporalValue(object: object, type: TemporalType): string | [string, unknown][] {
  if (type === 'Duration') {
    const fields = readTemporalFields(object, type);
    const subseconds = fields.slice(-3);
    if (subseconds.some(([, count]) => Math.abs(count as number) >= 1000)) {
      return fields.filter(([, count]) => count !== 0);
    }
  }
  return getPrototype(type).toString.call(object);
}
