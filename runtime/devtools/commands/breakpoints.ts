import { describeKey } from '../../capture/values/describe-key.js';
import type { ChangeHook } from '../../capture/watched-cache.js';
import type { BreakEvent, Breakpoint } from '../../protocol/commands.js';
import {
  EVICTION,
  FROM_PANEL,
  HIT,
  KIND_BITS,
  MISS,
  MORE,
  ORIGIN_BITS,
  PUT,
} from '../../protocol/event-codes.js';
import type { CacheMetadata } from '../../protocol/events.js';
import { formatKeyLabel, getKeyIdentity, getStableId, type KeyId } from '../../protocol/key-id.js';
import { PAUSE_NAME, PAUSE_SCRIPT } from '../../protocol/pause-script.js';

type Pause = (reason: string, key: unknown) => void;

const KINDS: Record<BreakEvent, number> = { miss: MISS, put: PUT, eviction: EVICTION, hit: HIT };
const scope = globalThis as { [PAUSE_NAME]?: Pause };

let commandsRunning = 0;
let hasTriedCompiling = false;

/** Calls `run` with breakpoints disabled, so that a command and its nested calls never pause. */
export function withoutPausing<T>(run: () => T): T {
  commandsRunning++;
  try {
    return run();
  } finally {
    commandsRunning--;
  }
}

/** The extension defines the pause function in frames, but has no access to workers. */
function compilePause(): void {
  if (scope[PAUSE_NAME] || hasTriedCompiling) return;
  hasTriedCompiling = true;
  try {
    new Function(PAUSE_SCRIPT)();
  } catch {
    // The Content Security Policy forbids `new Function`, so `pauseHere` is used.
  }
}

function pauseHere(_reason: string, _key: unknown): void {
  // biome-ignore lint/suspicious/noDebugger: pausing is the feature
  debugger;
}

/** Returns a hook that pauses when any of `breakpoints` matches. It retains neither the cache nor a key. */
export function createBreakpointHook(metadata: CacheMetadata, breakpoints: Breakpoint[]): ChangeHook {
  compilePause();
  const conditions = breakpoints.map(({ on, key, args }) => ({
    on,
    args: args === undefined ? undefined : getStableId(args),
    kind: KINDS[on],
    identity: key === undefined ? undefined : getKeyIdentity(key),
  }));
  /** The first match in an operation that has further events. */
  let due: { reason: string; key: unknown } | undefined;

  return (code: number, key: unknown, callArgs: KeyId | undefined): boolean => {
    if (commandsRunning > 0 || (code & ORIGIN_BITS) === FROM_PANEL) return false;
    let id: KeyId | undefined;
    for (const { on, kind, identity, args } of conditions) {
      if (due !== undefined || kind !== (code & KIND_BITS)) continue;
      id ??= describeKey(key, metadata);
      if (args !== undefined && args !== getStableId(callArgs ?? id)) continue;
      if (identity === undefined || identity === getKeyIdentity(id))
        due = { reason: formatReason(metadata, on, callArgs ?? id), key };
    }
    // An eviction precedes the put that caused it, and the cache is inconsistent between the two.
    if (due === undefined || code & MORE) return false;
    const match = due;
    due = undefined;
    (scope[PAUSE_NAME] ?? pauseHere)(match.reason, match.key);
    return true;
  };
}

function formatReason(metadata: CacheMetadata, on: BreakEvent, id: KeyId): string {
  return `${on} of ${formatKeyLabel(metadata, id)}${metadata.kind === 'cache' ? ` in ${metadata.name}` : ''}`;
}
