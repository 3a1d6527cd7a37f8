// The import rules of the layout in docs/internals/architecture.md. layers.test.ts enforces them on the whole tree.
import { posix } from 'node:path';

/**
 * From the top down. A directory imports only from rows below its own, and from itself. The entry
 * `lru-lens/adapters` has a row of its own, because `observe` also takes the classes that `capture` monitors.
 */
const LAYERS: string[][] = [
  ['bench'],
  ['scripts/screenshots'],
  ['extension/e2e'],
  ['scripts'],
  ['demo'],
  ['tools/cli'],
  ['tools/plugin'],
  ['extension/chrome'],
  ['extension/page'],
  ['extension/panel'],
  ['extension/panel/shell'],
  ['extension/panel/views'],
  ['extension/panel/features'],
  ['extension/panel/ui'],
  ['extension/panel/model'],
  ['runtime'],
  ['runtime/transform'],
  ['runtime/trace'],
  ['runtime/analysis'],
  ['runtime/replay'],
  ['runtime/devtools'],
  ['runtime/adapters/index.ts'],
  ['runtime/capture'],
  ['runtime/adapters', 'runtime/persist'],
  ['runtime/memoize'],
  ['runtime/cache'],
  ['runtime/protocol'],
];

/** The most specific directory of LAYERS that holds a file, and its row. */
function findLayer(file: string): { directory: string; row: number } | undefined {
  return LAYERS.flatMap((directories, row) => directories.map((directory) => ({ directory, row })))
    .filter(({ directory }) => `${file}/`.startsWith(`${directory}/`))
    .sort((a, b) => b.directory.length - a.directory.length)[0];
}

const getViewName = (file: string): string | undefined =>
  /^extension\/panel\/views\/([^/]+)\//.exec(file)?.[1];
const isInRuntime = (file: string): boolean => file.startsWith('runtime/');
const isTransformSource = (file: string): boolean =>
  file.startsWith('runtime/transform/') && !file.includes('/fixtures/');
const isRuntimeEntry = (file: string): boolean => /\/(index|persist\/node)\.js$|\/fixtures\//.test(file);

/** Returns why `file` may not import `specifier`, or undefined. Paths are from the root, with slashes. */
export function findImportError(file: string, specifier: string): string | undefined {
  if (!specifier.startsWith('.')) {
    if (isTransformSource(file) && specifier.startsWith('node:'))
      return 'the transform also runs in browsers';
    return isInRuntime(file) && /^(preact|zustand)\b/.test(specifier)
      ? 'the runtime has no user interface'
      : undefined;
  }
  const target = posix.join(posix.dirname(file), specifier);
  if (target === 'package.json') return undefined;
  const [from, to] = [findLayer(file), findLayer(target)];
  if (!from || !to) return 'this directory is not in the layout';
  if (from.directory !== to.directory && to.row <= from.row)
    return `${to.directory} is not below ${from.directory}`;
  if (getViewName(file) && getViewName(target) && getViewName(file) !== getViewName(target))
    return 'a view never imports another';
  if (!isInRuntime(file) && isInRuntime(target) && !isRuntimeEntry(target)) {
    return 'outside the runtime, import a directory through its index.ts';
  }
  return undefined;
}

/** Returns a cycle in the `imports` graph of directories, if there is one. */
export function findCycle(imports: Map<string, Set<string>>): string[] | undefined {
  const acyclic = new Set<string>();
  const visit = (directory: string, path: string[]): string[] | undefined => {
    if (path.includes(directory)) return [...path.slice(path.indexOf(directory)), directory];
    if (acyclic.has(directory)) return undefined;
    for (const next of imports.get(directory) ?? []) {
      const cycle = visit(next, [...path, directory]);
      if (cycle) return cycle;
    }
    acyclic.add(directory);
    return undefined;
  };
  for (const directory of imports.keys()) {
    const cycle = visit(directory, []);
    if (cycle) return cycle;
  }
  return undefined;
}
