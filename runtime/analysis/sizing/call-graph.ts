import { CALL, ENTER, GAP, HIT, KIND_BITS, MISS } from '../../protocol/event-codes.js';
import type { CacheEvent } from '../../protocol/events.js';

/** The call graph of the memoized functions in one source. */
export class CallGraph {
  readonly #callees = new Map<number, Set<number>>();
  readonly #callers = new Map<number, Set<number>>();
  readonly #open: { cache: number; depth: number }[] = [];

  add({ code, cache, depth }: CacheEvent): void {
    const open = this.#open;
    const kind = code & KIND_BITS;
    if (kind === GAP) open.length = 0;
    if (!(code & CALL)) return;
    while (open.length > 0 && open[open.length - 1].depth >= depth) open.pop();
    if (kind !== HIT && kind !== MISS && kind !== ENTER) return;
    const caller = open.at(-1)?.cache;
    if (caller !== undefined) {
      link(this.#callees, caller, cache);
      link(this.#callers, cache, caller);
    }
    if (kind !== HIT) open.push({ cache, depth });
  }

  /**
   * Returns `cacheId` and then the other caches in its strongly connected component; empty if it is not
   * recursive. A function outside that cycle cannot make this cache's accesses depend on its size.
   */
  findCycle(cacheId: number): number[] {
    const below = findReachable(this.#callees, cacheId);
    if (!below.has(cacheId)) return [];
    const others = [...findReachable(this.#callers, cacheId)].filter((id) => id !== cacheId && below.has(id));
    return [cacheId, ...others];
  }
}

function link(edges: Map<number, Set<number>>, from: number, to: number): void {
  const targets = edges.get(from);
  if (targets) targets.add(to);
  else edges.set(from, new Set([to]));
}

function findReachable(edges: Map<number, Set<number>>, from: number): Set<number> {
  const found = new Set(edges.get(from));
  for (const id of found) for (const next of edges.get(id) ?? []) found.add(next);
  return found;
}
