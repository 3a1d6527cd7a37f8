// Hot module replacement never unloads a module, so the old version's caches are never collected. A transformed module
// reports each of its runs. For other modules, a stack trace identifies the module versions that created a cache, and
// the cache is unregistered when a newer version of one of them creates a cache.

import { attachProbe, detachProbe } from '../cache/attach-probe.js';
import type { Probe, RegisteredCache } from '../cache/probe.js';
import { type RegistryListener, register, registeredCaches } from '../cache/registry.js';
import { countsAtUnregistration, unregisterCache } from '../cache/unregister-cache.js';
import { getTarget } from '../capture/get-target.js';
import { withdrawOrigins } from '../capture/origins/withdrawals.js';
import { preserveRegExpStatics } from '../protocol/regexp-statics.js';
import {
  captureStack,
  findWebpackModule,
  getWebpackBuild,
  isWebpackUpdating,
  parseViteVersions,
  type Versions,
} from './module-versions.js';

/** Strips the line from a default name of the form `file:line`, because an edit changes it. */
const getStableName = (target: RegisteredCache): string =>
  preserveRegExpStatics(() => target.metadata.name.replace(/(\.\w+):\d+$/, '$1'));

/** A cache can outlive the reload of its module, so its next use registers it again. */
function unregisterUntilUsed(target: RegisteredCache): void {
  unregisterCache(target);
  try {
    const { hits, misses, evictions } = getTarget(target).info();
    countsAtUnregistration.set(target, { hits, misses, evictions });
  } catch {
    // An adapter's error must not propagate to the module that is starting.
  }
  const usageProbe: Probe = {
    record(): boolean {
      detachProbe(target, usageProbe);
      // The cache cannot be read during an operation.
      queueMicrotask(() => register(target, target));
      return false;
    },
  };
  attachProbe(target, usageProbe);
}

function unregisterWhere(isReplaced: (old: RegisteredCache) => boolean): void {
  for (const ref of [...registeredCaches]) {
    const old = ref.deref();
    if (old && isReplaced(old)) unregisterUntilUsed(old);
  }
}

const startedFiles = new Set<string>();

/** A transformed module calls this before its first statement. */
export function startModule(file: string): void {
  withdrawOrigins(file);
  if (startedFiles.has(file)) unregisterWhere((old) => old.metadata.place?.file === file);
  else startedFiles.add(file);
}

/** The page state that HotReloadListener reads. */
export interface PageState {
  stack(): string;
  /** Returns undefined under other bundlers. */
  getWebpackBuild(): string | undefined;
  loadedAt: number;
}

/** Unregisters the caches of modules that hot module replacement has replaced. */
export class HotReloadListener implements RegistryListener {
  readonly #versionsByCache = new WeakMap<RegisteredCache, Versions>();
  readonly #page: PageState;
  #build: string | undefined;
  /** The number of webpack hot updates so far, which serves as the version of each module that an update runs. */
  #updates = 0;

  constructor(page: PageState = { stack: captureStack, getWebpackBuild, loadedAt: performance.timeOrigin }) {
    this.#page = page;
    this.#build = page.getWebpackBuild();
  }

  onRegister(target: RegisteredCache): void {
    if (this.#versionsByCache.has(target)) return;
    const stack = this.#page.stack();
    const build = this.#page.getWebpackBuild();
    if (build !== this.#build) this.#updates++;
    this.#build = build;
    const module = build === undefined ? undefined : findWebpackModule(stack);
    // No module is on the stack in an update handler, so caches created there are matched by name.
    const versions: Versions =
      build === undefined
        ? parseViteVersions(stack)
        : new Map([[module ?? getStableName(target), this.#updates]]);
    this.#versionsByCache.set(target, versions);
    if (build !== undefined && module === undefined && !isWebpackUpdating(stack)) return;
    const edits = [...versions].filter(([, version]) => version > 0);
    if (edits.length > 0) unregisterWhere((old) => this.#isReplaced(old, target, edits));
  }

  onLimitExceeded(): void {}

  #isReplaced(old: RegisteredCache, fresh: RegisteredCache, edits: [string, number][]): boolean {
    const hasSameName = getStableName(old) === getStableName(fresh);
    // A transformed module reports its own reload. The remaining case is its factory being called by another module.
    if (old.metadata.place && !(hasSameName && old.metadata.place.file === fresh.metadata.place?.file))
      return false;
    const versionsByCache = this.#versionsByCache.get(old);
    if (versionsByCache)
      return edits.some(([module, version]) => (versionsByCache.get(module) ?? version) < version);
    // It was created before the devtools were imported, so it can only be matched by name.
    return hasSameName && (this.#updates > 0 || edits.some(([, time]) => time > this.#page.loadedAt));
  }
}
