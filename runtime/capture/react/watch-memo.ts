import { isObject } from '../../cache/is-object.js';
import { readDataProperty } from '../values/reflection.js';
import { beginRender, MemoMonitor, type OpenRender } from './memo-monitor.js';
import { type Fiber, getRenderingFiber, MEMO_TAG, registerReact, SIMPLE_MEMO_TAG } from './owner.js';
import { takePendingUpdate } from './pending-update.js';
import { type PreactMemo, watchPreactMemo } from './preact-memo.js';
import { type MemoType, ReactMemoMonitor } from './react-memo.js';
import type { ReactSite } from './react-site.js';

const MEMO_TYPE = Symbol.for('react.memo');

/** By the result of `memo`. */
const monitors = new WeakMap<object, MemoMonitor>();

/**
 * The transform rewrites `memo(Row)` as `watchMemo(memo(Row), site, React)`. Any other function may have that name, so
 * a result that is neither React's nor Preact's is returned unchanged.
 */
export function watchMemo(result: unknown, site: ReactSite | false, module: unknown): unknown {
  if (!site || !isObject(result)) return result;
  const monitor = monitors.get(result);
  // A helper has called `memo`, and its caller is the better location.
  if (monitor) monitor.site = site;
  else if (typeof result === 'function') return watchIfPreactMemo(result as PreactMemo, site);
  else if (readDataProperty(result, '$$typeof') === MEMO_TYPE && Object.isExtensible(result)) {
    registerReact(module);
    monitors.set(result, new ReactMemoMonitor(site, result as MemoType, module));
  }
  return result;
}

function watchIfPreactMemo(result: PreactMemo, site: ReactSite): PreactMemo {
  const defaultName = readDataProperty(result, 'displayName');
  if (typeof defaultName !== 'string' || !defaultName.startsWith('Memo(')) return result;
  const monitor = new MemoMonitor(site, readDataProperty(result, 'type'), () => {
    const name = readDataProperty(result, 'displayName');
    return name === defaultName ? undefined : name;
  });
  const watched = watchPreactMemo(result, monitor);
  monitors.set(watched, monitor);
  return watched;
}

/** The first statement of a function that is given to `memo`. The same function may also be rendered without it. */
export function enterRender(): OpenRender | undefined {
  const fiber = getRenderingFiber();
  if (fiber) return findComponentMonitor(fiber)?.enterFiber(fiber);
  const update = takePendingUpdate((pending) => !pending.isEqual && !pending.dependsOnRenderer);
  return update && beginRender(update);
}

/**
 * An instrumented development renderer calls this before it calls any function component. It replaces `enterRender` for
 * a function that is in another file than its `memo`.
 */
export function enterComponent(): OpenRender | undefined {
  const fiber = getRenderingFiber();
  const monitor = fiber && findComponentMonitor(fiber);
  return monitor && !monitor.site.spec.reportsRenders ? monitor.enterFiber(fiber) : undefined;
}

/** An instrumented renderer calls this before it mounts or updates a simple memo. */
export function reportSimpleMemo(current: Fiber | null, fiber: Fiber): void {
  if (current === null) findMonitor(fiber)?.mounts.recordMount(fiber);
}

/** An instrumented renderer passes its comparison of a component's props and refs through this. */
export function reportComparison(isEqual: boolean, current: Fiber, fiber: Fiber): boolean {
  // React also compares the props with themselves before a render for the component's own state, store or context.
  if (current.memoizedProps !== fiber.pendingProps)
    findMonitor(fiber)?.recordComparison(current.memoizedProps, fiber.pendingProps, isEqual, fiber);
  return isEqual;
}

/** Returns the monitor of the `memo` whose component function `fiber` calls. */
function findComponentMonitor(fiber: Fiber): ReactMemoMonitor | undefined {
  if (fiber.tag === SIMPLE_MEMO_TAG) return findMonitor(fiber);
  return fiber.return?.tag === MEMO_TAG ? findMonitor(fiber.return) : undefined;
}

function findMonitor(fiber: Fiber): ReactMemoMonitor | undefined {
  const type = fiber.elementType as { _payload?: { _result?: { default?: object } } } | undefined;
  const monitor = monitors.get(type as object) ?? monitors.get(type?._payload?._result?.default as object);
  return monitor instanceof ReactMemoMonitor ? monitor : undefined;
}
