import { expect, test } from 'vitest';
import * as Code from './event-codes.js';

// FOLLOWED is on RETURN alone, and shares the bit of UNTIMED, which is never there.
// UNOBSERVED is on THROW and FINISH, and shares the bit of UNEDITED, which is on PUT and MOVE.
// POSITIONED is on HIT, PUT and MOVE, and shares the bit of COLLECTED, which is on DELETE.
// MOUNT is on MISS, and shares the bit of REINSERTED, which is on PUT.
// METADATA_CHANGE never leaves the page, so it is no known kind.
// The flags of CALL_COUNTS, from OVERLAPS to RECORDING_PAUSED, are on no other kind.
const {
  OVERLAPS,
  OVERLAPS_BETWEEN_RUNS,
  VARIES_BETWEEN_RUNS,
  OBJECT_RESULTS,
  COPIED_ARGUMENTS,
  TRUNCATED,
  RECORDING_PAUSED,
  METADATA_CHANGE,
  POSITIONED,
  MOUNT,
  NO_ENTRY,
  PAUSED,
  SAME_VALUE,
  FOLLOWED,
  UNOBSERVED,
  KIND_BITS,
  CODE_BITS,
  LOW_KIND_BITS,
  ORIGIN_BITS,
  FROM_CODE,
  FROM_STORE,
  ...named
} = Code;
const numbers = Object.values(named).filter((value) => typeof value === 'number');
const kinds = numbers.filter((value) => (value & KIND_BITS) === value);
const flags = numbers.filter((value) => !kinds.includes(value));

test('no two kinds share a number, and no flag shares a bit unintentionally', () => {
  expect(new Set(kinds).size).toBe(kinds.length);
  expect(kinds.every(Code.isKnownKind)).toBe(true);
  expect(FOLLOWED).toBe(Code.UNTIMED);
  expect(UNOBSERVED).toBe(Code.UNEDITED);
  expect(POSITIONED).toBe(Code.COLLECTED);
  expect(MOUNT).toBe(Code.REINSERTED);
  expect(SAME_VALUE).toBe(Code.REFRESH);
  expect(NO_ENTRY).toBe(Code.EXCEEDS_MAX_WEIGHT);
  expect(PAUSED).toBe(Code.EXCEEDS_MAX_WEIGHT);
  const countFlags = [
    OVERLAPS,
    OVERLAPS_BETWEEN_RUNS,
    VARIES_BETWEEN_RUNS,
    OBJECT_RESULTS,
    COPIED_ARGUMENTS,
    TRUNCATED,
    RECORDING_PAUSED,
  ];
  expect(new Set(countFlags).size).toBe(countFlags.length);
  expect(countFlags.filter((flag) => flag & (KIND_BITS | ORIGIN_BITS | Code.CALL))).toEqual([]);
  let taken = KIND_BITS;
  for (const flag of flags) {
    expect(flag & taken).toBe(0);
    taken |= flag;
  }
  // Past this a code is no longer a small integer in Chrome, and reporting it would allocate.
  expect(taken).toBeLessThan(2 ** 30);
});

test("version 1's kinds keep their numbers", () => {
  expect(Array.from({ length: 16 }, (_, code) => Code.getKindName(code)).join(' ')).toBe(
    'hit miss put eviction delete expiry move clear resize return throw settle notice snapshot gap gone',
  );
});

test('a predicate tests the kind and ignores the flags', () => {
  const allFlags = flags.reduce((all, flag) => all | flag);
  const passing = (predicate) => kinds.filter((kind) => predicate(kind | allFlags)).map(Code.getKindName);
  expect(passing(Code.isAccess).sort()).toEqual(['hit', 'miss']);
  expect(passing(Code.isCommonEvent).sort()).toEqual(['eviction', 'hit', 'miss', 'put']);
  expect(passing(Code.isRemoval).sort()).toEqual(['delete', 'eviction', 'expiry']);
  expect(passing(Code.invalidatesEntries).sort()).toEqual(['counts', 'gap', 'gap']);
});
