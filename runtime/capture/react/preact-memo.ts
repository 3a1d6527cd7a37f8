// Preact's `memo` returns a component that sets its own `shouldComponentUpdate`, and renders the memoized one as its child.

import { isObject } from '../../cache/is-object.js';
import type { Props } from './input-comparer.js';
import { type MemoMonitor, recordUntimedMiss } from './memo-monitor.js';
import type { PreactComponent } from './owner.js';
import { setPendingUpdate } from './pending-update.js';

export type PreactMemo = (this: PreactComponent, props: Props) => unknown;

/** Returns a Proxy of `memoized` that reports its renders and the results of its `shouldComponentUpdate`. */
export function watchPreactMemo(memoized: PreactMemo, monitor: MemoMonitor): PreactMemo {
  return new Proxy(memoized, {
    apply(target, component: PreactComponent, args: [Props]): unknown {
      const child = Reflect.apply(target, component, args);
      if (isObject(component)) recordRender(monitor, component, args[0]);
      return child;
    },
  });
}

function recordRender(monitor: MemoMonitor, component: PreactComponent, props: Props): void {
  const known = monitor.findInstance(component);
  const instance = known ?? monitor.createInstance(props, component);
  const shouldUpdate = component.shouldComponentUpdate as (nextProps: Props) => boolean;
  component.shouldComponentUpdate = (nextProps): boolean => {
    const isChanged = shouldUpdate.call(component, nextProps);
    if (!isChanged) instance.cache.recordHit(instance, instance.value);
    return isChanged;
  };
  const update = { instance, previous: known?.value as Props | undefined, props };
  if (monitor.site.spec.reportsRenders) setPendingUpdate(update);
  else recordUntimedMiss(update);
}
