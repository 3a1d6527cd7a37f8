import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FINDING_DEFINITIONS, FINDING_KINDS } from './registry.js';

test('every module in kinds/ is registered once, under its file name', () => {
  const modules = readdirSync(new URL('kinds', import.meta.url)).filter((name) => !name.endsWith('.test.ts'));
  expect(FINDING_KINDS.map((kind) => `${kind}.ts`).sort()).toEqual(modules.sort());
});

test('supersedes names only registered kinds', () => {
  const superseded = FINDING_DEFINITIONS.flatMap(({ supersedes = [] }) => supersedes);
  expect(FINDING_KINDS).toEqual(expect.arrayContaining(superseded));
});
