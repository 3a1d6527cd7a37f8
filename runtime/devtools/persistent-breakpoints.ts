import type { RegisteredCache } from '../cache/probe.js';
import type { RegistryListener } from '../cache/registry.js';
import type { ChangeHook, WatchedCache } from '../capture/watched-cache.js';
import type { Watcher } from '../capture/watcher.js';
import { type Breakpoint, checkCommand } from '../protocol/commands.js';
import { createBreakpointHook } from './commands/breakpoints.js';

/** Breakpoints by cache name. */
export type NamedBreakpoints = [name: string, breakpoints: Breakpoint[]][];

/** The owner of the breakpoints from the previous page load, until a panel confirms them. */
const RESTORED = Symbol('restored');
/** The confirmation timeout is counted in ticks, so that a long debugger pause consumes only one. */
export const TICK_MS = 250;
export const TICKS_TO_WAIT = 20;

type Owner = string | typeof RESTORED;

interface BreakpointSet {
  byName: Map<string, Breakpoint[]>;
  hooks: Map<WatchedCache, ChangeHook>;
}

/** Returns the valid items of `list`, which comes from a message or from storage. */
function readList(list: unknown): NamedBreakpoints {
  return (Array.isArray(list) ? list : []).filter((item) => {
    try {
      checkCommand({ type: 'breakpoints', breakpoints: item[1] });
      return typeof item[0] === 'string' && item[1].length > 0;
    } catch {
      return false;
    }
  });
}

/**
 * Breakpoints by cache name. A `breakpoints` command arrives only after the task that created a cache, so these apply
 * from the cache's first call until that command arrives.
 */
export class PersistentBreakpoints implements RegistryListener {
  readonly #watcher: Watcher;
  readonly #schedule: typeof setTimeout;
  readonly #byOwner = new Map<Owner, BreakpointSet>();
  #isWaiting = false;

  constructor(watcher: Watcher, schedule: typeof setTimeout) {
    this.#watcher = watcher;
    this.#schedule = schedule;
  }

  /** Returns all breakpoints, to be saved for the next page load. */
  list(): NamedBreakpoints {
    return [...this.#byOwner.values()].flatMap(({ byName }) => [...byName]);
  }

  /** Installs the breakpoints of the previous page load. They are removed if no panel confirms them. */
  restore(list: unknown): void {
    const byName = new Map<string, Breakpoint[]>();
    for (const [name, item] of readList(list)) byName.set(name, [...(byName.get(name) ?? []), ...item]);
    if (byName.size === 0) return;
    const persistent: BreakpointSet = { byName, hooks: new Map() };
    this.#byOwner.set(RESTORED, persistent);
    for (const cache of this.#watcher.caches.values()) this.#installHook(persistent, cache);
  }

  set(session: string, list: unknown): void {
    const hooked = [RESTORED, session].flatMap((owner) => [
      ...(this.#byOwner.get(owner as Owner)?.hooks.keys() ?? []),
    ]);
    this.drop(RESTORED);
    this.drop(session);
    const persistent: BreakpointSet = { byName: new Map(readList(list)), hooks: new Map() };
    this.#byOwner.set(session, persistent);
    for (const cache of hooked) this.#installHook(persistent, cache);
  }

  drop(owner: Owner): void {
    for (const [cache, hook] of this.#byOwner.get(owner)?.hooks ?? []) cache.removeHook(hook);
    this.#byOwner.delete(owner);
  }

  /** Removes the hooks of a cache whose breakpoints `session` has set by command, so that it does not pause twice. */
  releaseCache(session: string, cacheId: number): void {
    const cache = this.#watcher.caches.get(cacheId);
    for (const owner of [RESTORED, session] as Owner[]) {
      const hooks = this.#byOwner.get(owner)?.hooks;
      const hook = cache && hooks?.get(cache);
      if (!cache || !hook) continue;
      cache.removeHook(hook);
      hooks?.delete(cache);
    }
  }

  /** This listener must be registered after the watcher, which creates the cache's probe. */
  onRegister({ metadata }: RegisteredCache): void {
    this.#awaitPanel();
    for (const persistent of this.#byOwner.values()) {
      if (!persistent.byName.has(metadata.name)) continue;
      for (const cache of persistent.hooks.keys()) if (!cache.getTarget()) persistent.hooks.delete(cache);
      const newest = [...this.#watcher.caches.values()].at(-1);
      if (newest) this.#installHook(persistent, newest);
    }
  }

  onLimitExceeded(): void {}

  #installHook({ byName, hooks }: BreakpointSet, cache: WatchedCache): void {
    const metadata = cache.getTarget()?.metadata;
    const breakpoints = metadata && byName.get(metadata.name);
    if (!breakpoints || hooks.has(cache)) return;
    const hook = createBreakpointHook(metadata, breakpoints);
    hooks.set(cache, hook);
    cache.addHook(hook);
    this.#awaitPanel();
  }

  /** Starts the confirmation timeout. A source is announced with its first cache, so it cannot start earlier. */
  #awaitPanel(): void {
    if (this.#isWaiting || !this.#byOwner.has(RESTORED)) return;
    this.#isWaiting = true;
    const schedule = this.#schedule;
    const tick = (left: number): void => {
      if (left === 0) this.drop(RESTORED);
      else if (this.#byOwner.has(RESTORED)) schedule(() => tick(left - 1), TICK_MS);
    };
    tick(TICKS_TO_WAIT);
  }
}
