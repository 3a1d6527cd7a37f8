import type { ShadowIndex } from '../../adapters/recording/shadow-cache.js';
import type { Path } from './cells.js';

type Level = Map<unknown, unknown>;

/** Finds a table's entries by their paths, which all have one length. It nests a Map for each index. */
export class PathIndex<Entry> implements ShadowIndex<Path, Entry> {
  readonly #root: Level = new Map();

  get(path: Path): Entry | undefined {
    let found: unknown = this.#root;
    for (let depth = 0; depth < path.length && found; depth++) found = (found as Level).get(path[depth]);
    return found as Entry | undefined;
  }

  set(path: Path, entry: Entry): void {
    let level = this.#root;
    for (let depth = 0; depth < path.length - 1; depth++) {
      const key = path[depth];
      if (!level.has(key)) level.set(key, new Map());
      level = level.get(key) as Level;
    }
    level.set(path.at(-1), entry);
  }

  /** `path` must be present. Levels that become empty are deleted too. */
  delete(path: Path): void {
    const prune = (level: Level, depth: number): boolean => {
      const key = path[depth];
      if (depth === path.length - 1 || prune(level.get(key) as Level, depth + 1)) level.delete(key);
      return level.size === 0;
    };
    prune(this.#root, 0);
  }

  clear(): void {
    this.#root.clear();
  }
}
