// Keeps `asyncContexts.resumed` on the memoized call whose code is running, from the steps that transformed functions
// report. It adds no `await`, so the order of the application's microtasks is unchanged.

import { type AsyncContext, asyncContexts } from '../../cache/async-context.js';
import { callStack } from '../../cache/probe.js';
import {
  getCombinatorMapper,
  getHandlerMapper,
  getTimerMapper,
  keepArguments,
  markHandlerResult,
} from './callbacks.js';
import { followCurrentContext, getCurrentContext, runInContext } from './current-context.js';
import { isProxy } from './promise-checks.js';
import { type AsyncBody, markHandled } from './settlement.js';
import { HOOK, STEP, STEP_GLOBAL, type Step } from './steps.js';

/** By call, the first async function that started in it. Undefined if that may not be the memoized function. */
const bodies = new WeakMap<AsyncContext, AsyncBody | undefined>();
const transformedFunctions = new WeakMap<object, boolean>();

const ASYNC_FUNCTION_PROTOTYPE = Object.getPrototypeOf(async () => {});
const GENERATOR_PROTOTYPE = Object.getPrototypeOf(function* () {}).prototype;
const ASYNC_GENERATOR_PROTOTYPE = Object.getPrototypeOf(async function* () {}).prototype;

function isTransformedAsyncFunction(fn: object): boolean {
  let isTransformed = transformedFunctions.get(fn);
  if (isTransformed === undefined) {
    // A Proxy has no source text, so `getPrototypeOf` runs no trap.
    isTransformed =
      Function.prototype.toString.call(fn).includes(STEP_GLOBAL) &&
      Object.getPrototypeOf(fn) === ASYNC_FUNCTION_PROTOTYPE;
    transformedFunctions.set(fn, isTransformed);
  }
  return isTransformed;
}

/**
 * Returns the invocation of `fn` that the memoized call at `depth` made, if `fn` is a transformed async function.
 * Call it before that call's end is reported.
 */
export function getAsyncBody(fn: object, depth: number): AsyncBody | undefined {
  const body = asyncContexts.open?.depth === depth + 1 ? bodies.get(asyncContexts.open) : undefined;
  return body && isTransformedAsyncFunction(fn) ? body : undefined;
}

/** `for await` calls `next` after its function has reported the suspension, but a generator needs the context. */
function bindGeneratorToContext(iterable: unknown, context: AsyncContext): unknown {
  if (isProxy?.(iterable)) return iterable;
  const inherits = (prototype: object): boolean =>
    Object.prototype.isPrototypeOf.call(prototype, iterable as object);
  const isAsync = inherits(ASYNC_GENERATOR_PROTOTYPE);
  if (!isAsync && !inherits(GENERATOR_PROTOTYPE)) return iterable;
  const generator = iterable as Generator;
  const iterator = {
    next: () => runInContext(context, () => generator.next()),
    return: () => runInContext(context, () => generator.return(undefined)),
  };
  return { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
}

/** Returns the `Step` function for one invocation of an async function. */
function createStep(): Step {
  let context = followCurrentContext();
  let state: 'running' | 'suspended' | 'resumed' = 'running';
  let previousFlow: AsyncContext | undefined;
  const body: AsyncBody | undefined =
    context && callStack.depth > 0 && !bodies.has(context) ? { hasExited: false } : undefined;
  if (context && body) bodies.set(context, body);

  const leaveContext = (): void => {
    if (state === 'resumed') asyncContexts.resumed = previousFlow;
    state = 'suspended';
  };
  return (value, step) => {
    try {
      if (step === STEP.suspend || step === STEP.await || step === STEP.iterate) {
        // Read at each suspension, since a function with a table becomes a call only at its lookup.
        if (state !== 'suspended') context = followCurrentContext();
        leaveContext();
        if (step === STEP.await) markHandled(value);
        else if (step === STEP.iterate && context) return bindGeneratorToContext(value, context);
      } else if (step === STEP.resume && state === 'suspended') {
        previousFlow = asyncContexts.resumed;
        asyncContexts.resumed = context;
        state = 'resumed';
      } else if (step === STEP.next) {
        state = 'running';
      } else if (step === STEP.return) {
        if (body) body.result = { value };
        markHandled(value);
      } else if (step === STEP.exit) {
        leaveContext();
        if (body) body.hasExited = true;
        body?.onExit?.();
      }
    } catch {
      // Stack overflow or a revoked Proxy. The application must not see an error from here.
    }
    return value;
  };
}

/** Set by `HOOK.saveReceiver` and cleared by `HOOK.savedHandlers`. Only a property read runs between the two. */
let savedReceiver: unknown;

function dispatchHook(value: unknown, hook: number, callSite?: string): unknown {
  switch (hook) {
    case HOOK.untrackedFunction: {
      const context = callStack.depth > 0 ? getCurrentContext() : undefined;
      if (context) bodies.set(context, undefined);
      return value;
    }
    case HOOK.await:
      markHandled(value);
      return value;
    case HOOK.saveReceiver:
      savedReceiver = value;
      return value;
    case HOOK.handlerResult:
      markHandlerResult(value, callSite as string);
      return value;
    case HOOK.savedHandlers: {
      const receiver = savedReceiver;
      savedReceiver = undefined;
      return getHandlerMapper(receiver, callSite);
    }
    case HOOK.handlers:
      return getHandlerMapper(value, callSite);
    case HOOK.timer:
      return getTimerMapper(value);
    default:
      return getCombinatorMapper(value);
  }
}

const ignoreStep: Step = (value) => value;

/** The global function that transformed code calls. */
function runHook(value?: unknown, hook?: number, callSite?: string): unknown {
  try {
    return hook === undefined ? createStep() : dispatchHook(value, hook, callSite);
  } catch {
    // Stack overflow.
    if (hook === undefined) return ignoreStep;
    return hook >= HOOK.handlers ? keepArguments : value;
  }
}

export function followAsyncCalls(): void {
  Reflect.defineProperty(globalThis, STEP_GLOBAL, { value: runHook, configurable: true });
}
