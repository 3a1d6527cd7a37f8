import type { Target } from '../../cache/probe.js';
import { compareValues } from '../../capture/values/compare.js';
import { openProxy } from '../../capture/values/open-proxy.js';
import { previewValue } from '../../capture/values/preview.js';
import type { Recomputation } from '../../protocol/commands.js';
import { PENDING, PINNED } from '../../protocol/event-codes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { requireEntry, requireFeature } from './entries.js';

/** One call of the original function for an entry. The result is not stored in the cache. */
export class Rerun {
  report: Recomputation = { outcome: 'pending', preview: 'Promise' };
  /** Undefined until the function returns or its promise is fulfilled. */
  result: { value: unknown } | undefined;
  readonly #identity: KeyId;

  constructor(target: Target, id: KeyId) {
    requireFeature(target, 'recompute');
    const entry = requireEntry(target, id);
    if (entry.flags & PENDING) throw new Error('This entry is still being computed.');
    if (entry.flags & PINNED) throw new Error('An initial entry was given, not computed.');
    this.#identity = getKeyIdentity(id);
    const onReturn = (value: unknown): void => {
      this.result = { value };
      this.report = { outcome: compareValues(entry.value, value), preview: previewValue(value, openProxy) };
    };
    const onThrow = (error: unknown): void => {
      this.report = { outcome: 'threw', preview: previewValue(error) };
    };
    let value: unknown;
    try {
      value = target.recompute(entry.key);
    } catch (error) {
      onThrow(error);
      return;
    }
    try {
      // The built-in `then` throws unless `value` is a native promise, so no thenable is called.
      Promise.prototype.then.call(value, onReturn, onThrow);
    } catch {
      onReturn(value);
    }
  }

  matchesKey(id: KeyId): boolean {
    return getKeyIdentity(id) === this.#identity;
  }
}
