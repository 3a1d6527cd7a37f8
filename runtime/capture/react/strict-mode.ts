// StrictMode renders each component twice. React 18 starts the second render from scratch, and keeps its results.
// React 19 continues with the hooks of the first, as both versions do after a state update during a render.

import type { Fiber } from './owner.js';
import type { Instance } from './react-cache.js';

const STRICT_MODE = 8;

/** In React 19, the calls of one instance's hook within one render. */
export interface StrictCalls {
  /** React creates new hook objects for each render, so the first one identifies it. */
  firstHook: unknown;
  isRepeatPending: boolean;
  hasMissed: boolean;
}

/** In React 18, one of the two renders of a component. */
interface Render {
  fiber: Fiber;
  props: unknown;
  firstHook: unknown;
  isRepeat: boolean;
  /** The instances that the first render has mounted, in order. The repeat takes them over. */
  mountedInstances: Instance[];
}

let latestRender: Render | undefined;

export function isStrict(fiber: Fiber | undefined): fiber is Fiber {
  return fiber !== undefined && (fiber.mode & STRICT_MODE) !== 0;
}

function isReact18(fiber: Fiber): boolean {
  return !('refCleanup' in fiber);
}

/**
 * Returns the instance whose earlier call this hook call repeats, or undefined if the call must be counted.
 *
 * @param instance The instance whose dependencies React has compared. Undefined on mount.
 * @param hasChangedPrimitive A dependency has a new value that a repeated render would not have created.
 */
export function findRepeatedInstance(
  fiber: Fiber,
  instance: Instance | undefined,
  isMiss: boolean,
  hasChangedPrimitive: boolean,
): Instance | undefined {
  if (isReact18(fiber)) {
    const render = trackRender(fiber);
    return render.isRepeat ? (instance ?? render.mountedInstances.shift()) : undefined;
  }
  const calls = instance?.strictCalls;
  if (!calls?.isRepeatPending || calls.firstHook !== fiber.memoizedState) return undefined;
  // A state update during the render has caused this miss, and the repeat is still to come.
  if (isMiss && (!calls.hasMissed || hasChangedPrimitive)) return undefined;
  calls.isRepeatPending = false;
  return instance;
}

/** Call it for each call for which `findRepeatedInstance` returned undefined. */
export function trackCountedCall(fiber: Fiber, instance: Instance, isMiss: boolean, isMount: boolean): void {
  const firstHook = fiber.memoizedState;
  const calls = instance.strictCalls;
  if (isReact18(fiber)) {
    if (isMount) latestRender?.mountedInstances.push(instance);
  } else if (calls !== undefined && calls.firstHook === firstHook) calls.hasMissed = isMiss;
  else instance.strictCalls = { firstHook, isRepeatPending: true, hasMissed: isMiss };
}

function trackRender(fiber: Fiber): Render {
  const { pendingProps: props, memoizedState: firstHook } = fiber;
  const last = latestRender;
  if (last === undefined) void releaseRender();
  else if (last.firstHook === firstHook) return last;
  const isRepeat = last?.fiber === fiber && last.props === props && !last.isRepeat;
  latestRender = {
    fiber,
    props,
    firstHook,
    isRepeat,
    mountedInstances: isRepeat ? last.mountedInstances : [],
  };
  return latestRender;
}

/** A repeat follows its render synchronously. Neither fake timers nor zone.js intercept a native `await`. */
async function releaseRender(): Promise<void> {
  await undefined;
  latestRender = undefined;
}
