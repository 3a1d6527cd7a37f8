// A reloaded page can read sessionStorage synchronously, before its first call. The breakpoints are stored only between
// `pagehide` and the next load, so the application never sees the item.

import type { NamedBreakpoints } from './persistent-breakpoints.js';

/** An older item is from an earlier visit, not from a reload. */
const MAX_RELOAD_MS = 120_000;

/** A window property that shares the breakpoints with copies of the runtime that load later. */
const SHARED_BREAKPOINTS_KEY = Symbol.for('lru-lens.breakpoints');

/** Same-origin frames share the storage, so a frame's key includes its URL. */
const getStorageKey = (): string => `lru-lens:breakpoints${window === window.top ? '' : ` ${location.href}`}`;

export function takeSavedBreakpoints(): unknown {
  const scope = window as { [SHARED_BREAKPOINTS_KEY]?: unknown };
  try {
    const text = sessionStorage.getItem(getStorageKey());
    if (text !== null) {
      sessionStorage.removeItem(getStorageKey());
      const { leftAt, caches } = JSON.parse(text);
      if (Date.now() - leftAt < MAX_RELOAD_MS) scope[SHARED_BREAKPOINTS_KEY] = caches;
    }
  } catch {
    // Storage is blocked, as in a sandboxed frame. The panel sets the breakpoints once it has connected.
  }
  return scope[SHARED_BREAKPOINTS_KEY];
}

export function saveBreakpoints(caches: NamedBreakpoints): void {
  if (caches.length === 0) return;
  try {
    sessionStorage.setItem(getStorageKey(), JSON.stringify({ leftAt: Date.now(), caches }));
  } catch {
    // Storage is blocked or full.
  }
}
