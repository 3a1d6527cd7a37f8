import type { Target } from '../../cache/probe.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import { describeKey } from '../../capture/values/describe-key.js';
import { formatLiteral } from '../../capture/values/literal-text.js';
import { inspectValue } from '../../capture/values/members.js';
import { keepProxyClosed, openProxy, type ProxyPolicy } from '../../capture/values/open-proxy.js';
import { previewValue } from '../../capture/values/preview.js';
import type { ChangeHook, WatchedCache } from '../../capture/watched-cache.js';
import {
  type Breakpoint,
  type Command,
  checkCommand,
  type EditCommand,
  type EditResult,
  type Verification,
} from '../../protocol/commands.js';
import { PENDING } from '../../protocol/event-codes.js';
import type { KeyId } from '../../protocol/key-id.js';
import { parseLiteral } from '../../protocol/literal.js';
import { HOOK_NAME, type Hook } from '../../protocol/messages.js';
import { createBreakpointHook, withoutPausing } from './breakpoints.js';
import { requireAccessor, requireEntry, requireFeature } from './entries.js';
import { addEntry, clearCache, deleteEntries, moveToFront, parseKey, resizeCache } from './entry-edits.js';
import { copyText, storeAsGlobal } from './export-value.js';
import { Journal } from './journal.js';
import { MemoryEstimator } from './memory/estimator.js';
import { Rerun } from './recompute.js';
import { type Change, UndoStack } from './undo.js';
import { setValue } from './value-edit.js';
import { Verifier } from './verify/verifier.js';

/** Runs one panel's commands. Its per-cache state is collected with the cache. */
export class CommandRunner {
  #undoStacks = new WeakMap<Target, UndoStack>();
  #reruns = new WeakMap<Target, Rerun>();
  #verifier: Verifier | undefined;
  readonly #hooks = new Map<WatchedCache, ChangeHook>();
  readonly #memory = new MemoryEstimator();
  readonly #journals = new Set<Ref<Journal>>();

  /**
   * Returns JSON, or throws an Error whose message the panel shows.
   *
   * @param isPaused The debugger has paused the application, possibly inside an effect, so Proxies stay closed.
   */
  run(cache: WatchedCache, data: unknown, isPaused = false): unknown {
    const command = checkCommand(data);
    const target = cache.getTarget();
    if (target === undefined) throw new Error('This cache no longer exists.');
    return withoutPausing(() => this.#run(cache, target, command, isPaused ? keepProxyClosed : openProxy));
  }

  /** Removes the breakpoints and releases the undo history. */
  dispose(): void {
    this.#verifier?.cancel();
    for (const [cache, hook] of this.#hooks) cache.removeHook(hook);
    this.#hooks.clear();
    for (const journal of this.#journals) journal.deref()?.stop();
    this.#journals.clear();
    this.#memory.dispose();
    this.#undoStacks = new WeakMap();
    this.#reruns = new WeakMap();
  }

  #run(cache: WatchedCache, target: Target, command: Command, policy: ProxyPolicy): unknown {
    switch (command.type) {
      case 'inspect':
        return inspectValue(
          requireAccessor(requireEntry(target, command.key), command.path).value,
          command.from,
          policy,
        );
      case 'text': {
        const entry = requireEntry(target, command.key);
        const { value, locked } = requireAccessor(entry, command.path);
        if (locked !== undefined) throw new Error(locked);
        return entry.flags & PENDING ? { reason: 'It is still being computed.' } : formatLiteral(value);
      }
      case 'copy':
        return copyText(target, command, policy);
      case 'global':
        return storeAsGlobal(target, command);
      case 'memory':
        return this.#memory.run(cache.id, target, command);
      case 'recompute':
        this.#reruns.set(target, new Rerun(target, command.key));
        return this.#rerun(target, command.key).report;
      case 'recomputed':
        return this.#rerun(target, command.key).report;
      case 'verify':
        this.#verifier?.cancel();
        this.#verifier = new Verifier(target, command.sample, command.milliseconds);
        return this.#verifier.report;
      case 'verified':
        return this.#getVerification(command.cancel);
      case 'key':
        return describeKey(parseKey(target, command.keyText), target.metadata);
      case 'breakpoints':
        this.#setBreakpoints(cache, target, command.breakpoints);
        return null;
      case 'source': {
        requireFeature(target, 'source');
        const hook = (globalThis as { [HOOK_NAME]?: Hook })[HOOK_NAME];
        if (hook === undefined) throw new Error('DevTools cannot reach the functions of a worker.');
        hook.inspected = target.fn;
        return null;
      }
      default:
        return this.#edit(cache, target, command);
    }
  }

  #edit(cache: WatchedCache, target: Target, command: EditCommand): EditResult {
    const stack = this.#undoStacks.get(target) ?? this.#createUndoStack(target);
    const result: EditResult = { undo: null };
    try {
      if (command.type === 'undo') {
        const { needsSnapshot, warning } = stack.undo();
        if (needsSnapshot) cache.recordSnapshot();
        if (warning) result.warning = warning;
      } else {
        const change = this.#applyEdit(stack.journal, command);
        stack.push(change);
        result.key = change.key;
        result.warning = change.warning;
      }
    } finally {
      try {
        target.afterEdit?.();
      } catch (error) {
        result.warning = `The edit was made, but a callback of the application threw ${previewValue(error)}`;
      }
    }
    return { ...result, undo: stack.label };
  }

  #createUndoStack(target: Target): UndoStack {
    for (const journal of this.#journals) if (!journal.deref()) this.#journals.delete(journal);
    const stack = new UndoStack(new Journal(target));
    this.#journals.add(createWeakRef(stack.journal));
    this.#undoStacks.set(target, stack);
    return stack;
  }

  #applyEdit(journal: Journal, command: Exclude<EditCommand, { type: 'undo' }>): Change & { key?: KeyId } {
    switch (command.type) {
      case 'set':
        return setValue(journal, command.key, command.path, parseLiteral(command.text));
      case 'add':
        return addEntry(journal, command.keyText, command.text);
      case 'delete':
        return deleteEntries(journal, command.keys);
      case 'move':
        return moveToFront(journal, command.key);
      case 'clear':
        return clearCache(journal);
      case 'resize':
        return resizeCache(journal, command.maxSize ?? Infinity);
      case 'adopt': {
        const { result } = this.#rerun(journal.target, command.key);
        if (result === undefined) throw new Error('The recomputation has no result to store.');
        return setValue(journal, command.key, [], result.value);
      }
    }
  }

  #getVerification(cancel: boolean): Verification {
    const verifier = this.#verifier;
    if (verifier === undefined) throw new Error('No verification is running.');
    if (cancel) verifier.cancel();
    // The verifier holds its cache strongly.
    if (verifier.report.state !== 'running') this.#verifier = undefined;
    return verifier.report;
  }

  #rerun(target: Target, key: KeyId): Rerun {
    const rerun = this.#reruns.get(target);
    if (!rerun?.matchesKey(key)) throw new Error('Another entry has been recomputed since.');
    return rerun;
  }

  #setBreakpoints(cache: WatchedCache, target: Target, breakpoints: Breakpoint[]): void {
    for (const [other, hook] of this.#hooks) {
      if (other.id !== cache.id && other.getTarget() !== undefined) continue;
      other.removeHook(hook);
      this.#hooks.delete(other);
    }
    if (breakpoints.length === 0) return;
    const hook = createBreakpointHook(target.metadata, breakpoints);
    this.#hooks.set(cache, hook);
    cache.addHook(hook);
  }
}
