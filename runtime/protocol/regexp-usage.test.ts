// Fails for a regular expression that can run in the application's realm outside `preserveRegExpStatics`.

import { globSync, readFileSync } from 'node:fs';
import { parseSync } from 'oxc-parser';
import { expect, test } from 'vitest';

const DIRECTORIES = ['adapters', 'cache', 'capture', 'devtools', 'memoize', 'persist', 'protocol'];
const EXEMPT_FILES = [
  'runtime/protocol/regexp-statics.ts',
  // These run only in the panel, or when the application exports or compares traces.
  'runtime/protocol/preview-type.ts',
  'runtime/protocol/masked-text.ts',
  // It passes its patterns to a guarded function, which this check cannot follow.
  'runtime/persist/file-store.ts',
  // describe-class.ts calls these inside a guarded callback.
  'runtime/capture/classes/reflection/{capacity-field,method-roles,method-sources}.ts',
];

/** Returns the identifiers in `node` outside guarded callbacks. A regular expression literal counts as `RegExp`. */
function findUnguardedNames(node) {
  if (typeof node !== 'object' || node === null || node.callee?.name === 'preserveRegExpStatics') return [];
  if (node.regex) return ['RegExp'];
  if (node.type === 'Identifier') return [node.name];
  const isConstructor = (child) => child?.name !== 'RegExp' || child === node.callee;
  const children = Object.entries(node).filter(
    ([key]) => node.computed || !['key', 'property'].includes(key),
  );
  return children.flatMap(([, child]) => (isConstructor(child) ? findUnguardedNames(child) : []));
}

/** Returns the exports and top-level statements that reach a regular expression, directly or through the module. */
function findUnguardedRegExps(source) {
  const statements = parseSync('module.ts', source).program.body.map((statement) => {
    const { id, declarations = [{ id }] } = statement.declaration ?? statement;
    const declared = declarations.flatMap((declaration) => declaration.id?.name ?? []);
    const isEntryPoint = statement.type.startsWith('Export') || declared.length === 0;
    return { declared, isEntryPoint, used: findUnguardedNames(statement) };
  });
  const tainted = new Set(['RegExp']);
  const entryPoints = new Set();
  for (const name of tainted) {
    for (const { declared, isEntryPoint } of statements.filter(({ used }) => used.includes(name))) {
      for (const declaredName of declared) tainted.add(declaredName);
      if (isEntryPoint) entryPoints.add(declared[0] ?? 'a statement');
    }
  }
  return [...entryPoints];
}

test.each([
  ['export const check = (text) => /a/.test(text);', ['check']],
  [
    'const A = new RegExp("a"); class B { run(text) { text.split(A); } } export function run() { new B(); }',
    ['run'],
  ],
  ['setTimeout(() => "a".replace(/a/, ""));', ['a statement']],
  ['const A = /a/; export const check = (text) => preserveRegExpStatics(() => A.test(text));', []],
  ['export const getSource = (value: RegExp) => read(RegExp.prototype, value);', []],
])('the check reports the entry points of: %s', (source, expected) => {
  expect(findUnguardedRegExps(source)).toEqual(expected);
});

test.each(DIRECTORIES)('no regular expression in runtime/%s overwrites the RegExp statics', (directory) => {
  const files = globSync(`runtime/${directory}/**/*.ts`, {
    exclude: ['**/*.test.ts', '**/fixtures/**', ...EXEMPT_FILES],
  });
  expect(files.length).toBeGreaterThan(0);
  expect(
    files.flatMap((file) =>
      findUnguardedRegExps(readFileSync(file, 'utf8')).map((name) => `${file}: ${name}`),
    ),
  ).toEqual([]);
});
