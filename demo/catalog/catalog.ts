import type { Example, ExampleGroup } from './example.js';
import { BUG_GROUPS } from './findings.js';
import { INTRODUCTION, SCRATCH, SHARED_CODE } from './introduction.js';
import { OPTIONS } from './options.js';
import { EDGE_CASES, OTHER_CACHES } from './other-caches.js';

export { type Example, SCRATCH, SHARED_CODE };

export const GROUPS: ExampleGroup[] = [
  INTRODUCTION,
  ...BUG_GROUPS.map((group) => ({
    ...group,
    examples: group.examples.map((example): Example => ({ view: 'findings', ...example, isBug: true })),
  })),
  OPTIONS,
  OTHER_CACHES,
  EDGE_CASES,
];

export const EXAMPLES: Example[] = GROUPS.flatMap((group) => group.examples);

const SOURCES = import.meta.glob<string>(['../examples/*.{js,ts}', '../examples/findings/*.{js,ts}'], {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** @param name A path in demo/examples, without its extension. */
export function getExampleSource(name: string): string {
  const source = SOURCES[`../examples/${name}.js`] ?? SOURCES[`../examples/${name}.ts`];
  if (source === undefined) throw new Error(`demo/examples has no file ${name}.js or ${name}.ts`);
  return source;
}
