// Runs a recursion at any depth. Once MAX_STACK_DEPTH calls are on the stack, the next is deferred and an exception
// unwinds them. They then run again, deepest first, and each replays its earlier calls from a log. A call makes one
// lookup and stores its result once, in the order of the plain recursion, so the counts, the order and the events
// are those of an unbounded stack.

import { callStack } from '../cache/probe.js';
import { CALL, RETURN, THROW } from '../protocol/event-codes.js';
import { reportCallEnd } from './call-end.js';
import { type DeepCall, detectInfiniteRecursion, findLoggedCall } from './deep-call.js';
import type { AnyFunction, FunctionCache } from './function-cache.js';
import { isPlainPromise } from './promises.js';
import { storeResult } from './store-result.js';
import { unwinding } from './unwinding.js';

/** Low enough for a function that takes dozens of frames per level. A higher limit would save no runs. */
const MAX_STACK_DEPTH = 100;
/** A call that has made more calls than this is not unwound once for each further deep one. */
const MAX_UNWOUND_CALLEES = 16;

const UNWINDING = /* @__PURE__ */ new Error('stackSafe is unwinding the stack, and will run this call again');

/** The call whose function is running. While the cache's own code and its callbacks run, there is none. */
let runningCall: DeepCall | undefined;
/** The deferred call, while the stack unwinds. */
let deferredCall: DeepCall | undefined;

export function wrapStackSafe(cache: FunctionCache, run: AnyFunction): AnyFunction {
  // It would turn the exception that unwinds it into a rejection.
  if (cache.isAsync) {
    throw new TypeError(
      `${cache.metadata.name} is async and cannot be stackSafe; an await before it recurses frees the stack`,
    );
  }

  const beginCall = (args: unknown[], caller: DeepCall | undefined): DeepCall => {
    const key = cache.createLookupKey(args);
    const slot = cache.findLiveSlot(key);
    const level = (caller?.level ?? 0) + 1;
    const call: DeepCall = {
      cache,
      run,
      self: cache.self,
      args,
      key: slot ? key : cache.createStoredKey(key),
      caller,
      level,
      checkpoint: caller && (caller.level & (caller.level - 1) ? caller.checkpoint : caller),
      depth: callStack.depth,
      stackDepth: (caller?.stackDepth ?? 0) + 1,
      log: undefined,
      logIndex: 0,
      threw: false,
      value: slot ? cache.serveHit(slot, key) : undefined,
    };
    if (caller?.log) caller.log.splice(caller.logIndex++, 0, call);
    else if (caller) [caller.log, caller.logIndex] = [[call], 1];
    if (slot) return call;

    cache.recordMiss(call.key, CALL, call.depth);
    const recursionError = detectInfiniteRecursion(call);
    if (recursionError) failCall(call, recursionError);
    else if (!caller || (caller.logIndex > MAX_UNWOUND_CALLEES && call.stackDepth < MAX_STACK_DEPTH / 2))
      runToCompletion(call);
    else if (call.stackDepth > MAX_STACK_DEPTH) {
      deferredCall = call;
      unwinding.isActive = true;
    } else attemptCall(call);
    return call;
  };

  return (...args: unknown[]): unknown => {
    // A `catch` or a `finally` in the function goes on calling while it is unwound.
    if (deferredCall) throw UNWINDING;
    const caller = runningCall;
    let call = caller && findLoggedCall(caller, cache, args);
    runningCall = undefined;
    try {
      call ??= beginCall(args, caller);
    } finally {
      runningCall = caller;
    }
    if (deferredCall) throw UNWINDING;
    if (call.threw) throw call.value;
    return call.value;
  };
}

/** Runs a call to its end. The stack unwinds no further than to here. */
function runToCompletion(root: DeepCall): void {
  let impurityError: Error | undefined;
  for (let call = root; ;) {
    call.stackDepth = root.stackDepth;
    // The callers of an impure function cannot be rerun safely either.
    if (impurityError) failCall(call, impurityError);
    else impurityError = attemptCall(call);
    if (!deferredCall && call === root) return;
    call = deferredCall ?? (call.caller as DeepCall);
    deferredCall = undefined;
    unwinding.isActive = false;
  }
}

/** Runs a call's function, and ends the call unless it is unwound. Returns the error of one that is not pure. */
function attemptCall(call: DeepCall): Error | undefined {
  const { depth } = callStack;
  callStack.depth = call.depth + (call.cache.probe ? 1 : 0);
  runningCall = call;
  call.logIndex = 0;
  try {
    call.value = call.run.apply(call.self, call.args);
    call.threw = false;
  } catch (error) {
    call.value = error;
    call.threw = true;
  }
  runningCall = undefined;
  callStack.depth = depth;
  if (deferredCall) {
    // The function may have caught the exception, or turned it into a rejection. Its result is discarded.
    if (isPlainPromise(call.value)) call.value.catch(() => {});
  } else if (call.log && call.logIndex < call.log.length) {
    const { name } = call.cache.metadata;
    const error = new Error(
      `${name} is stackSafe, so it must be pure, but it made other calls when it ran again`,
    );
    failCall(call, error);
    return error;
  } else endCall(call);
  return undefined;
}

function failCall(call: DeepCall, error: unknown): void {
  call.value = error;
  call.threw = true;
  endCall(call);
}

function endCall(call: DeepCall): void {
  const { cache, key } = call;
  const { depth } = callStack;
  call.log = undefined;
  try {
    callStack.depth = call.depth + 1;
    if (!call.threw) call.value = storeResult(cache, key, call.value, false);
  } catch (error) {
    call.value = error;
    call.threw = true;
  }
  try {
    callStack.depth = call.depth;
    if (cache.probe) reportCallEnd(cache, call.threw ? THROW : RETURN, key, call.value);
  } catch {
    // The stack is full. The event changes no state, and must not mask the outcome.
  }
  callStack.depth = depth;
}
