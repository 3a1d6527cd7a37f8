// React renders a simple memo, which is a plain function with no comparator, in one fiber. A comparator would add a
// second, so only an instrumented renderer can report its comparisons. Any other result of `memo` has two fibers
// already, and gets a comparator that calls the application's own or compares as React does.

import { isObject } from '../../cache/is-object.js';
import { getOwnValue, readDataProperty } from '../values/reflection.js';
import type { Props } from './input-comparer.js';
import { beginRender, exitRender, MemoMonitor, type OpenRender, recordUntimedMiss } from './memo-monitor.js';
import { MountTracker } from './mount-tracker.js';
import { type Fiber, isReact18Module, SIMPLE_MEMO_TAG } from './owner.js';
import { setPendingUpdate, takePendingUpdate } from './pending-update.js';
import type { Instance } from './react-cache.js';
import type { ReactSite } from './react-site.js';

export interface MemoType {
  type: unknown;
  compare: ((previous: Props, props: Props) => unknown) | null;
  displayName?: unknown;
  defaultProps?: unknown;
}

type RenderFunction = (props: Props, ref: unknown) => unknown;

const FORWARD_REF_TYPE = Symbol.for('react.forward_ref');

export class ReactMemoMonitor extends MemoMonitor {
  readonly mounts: MountTracker;
  /** Whether React has rendered an instance with a ref. */
  #hasRef = false;
  readonly #isWrapped: boolean;
  readonly #memoType: MemoType;
  /** React 19 ignores `defaultProps` on the result of `memo`. */
  readonly #supportsDefaultProps: boolean;
  /** The application's comparator. */
  #compare: MemoType['compare'];

  /** @param module The object that exports `memo`, if the transform could name it. */
  constructor(site: ReactSite, memoType: MemoType, module: unknown) {
    super(site, memoType.type, () => memoType.displayName);
    this.#memoType = memoType;
    this.mounts = new MountTracker(memoType, () => {
      if (this.#isSimple()) this.site.registerUnwatched(this.findName());
    });
    this.#supportsDefaultProps = isReact18Module(module);
    this.#compare = memoType.compare;
    this.#watchComparator();
    // Only a development build defines `displayName`. There, Fast Refresh finds a component by its function's identity.
    if (!Object.hasOwn(memoType, 'displayName')) memoType.type = this.#wrapComponent(memoType.type);
    this.#isWrapped = memoType.type !== this.component;
  }

  /** In a development build. Returns undefined for a render that the parent has not caused, or that is a repeat. */
  enterFiber(fiber: Fiber): OpenRender | undefined {
    const props = fiber.pendingProps;
    this.#hasRef ||= fiber.ref !== null;
    const update = takePendingUpdate((pending) => pending.props === props);
    if (update?.isEqual) {
      const previous = { ...update.previous, ref: fiber.alternate?.ref };
      return { ...beginRender({ ...update, previous, props: { ...props, ref: fiber.ref } }), update };
    }
    if (update) return beginRender(update);
    if (fiber.alternate !== null || this.findInstance(fiber)) return undefined;
    if (fiber.tag !== SIMPLE_MEMO_TAG || this.mounts.takeMount(props)) return this.#beginMount(props, fiber);
    this.mounts.recordUnknownRender();
    return undefined;
  }

  /** @param fiber Set if the renderer reports the comparison, in which case `isEqual` includes the refs. */
  recordComparison(previous: Props, props: Props, isEqual: boolean, fiber?: Fiber): void {
    takePendingUpdate();
    const instance = this.#findComparedInstance(previous, fiber);
    if (fiber) {
      // A component in between has rendered the same element again, as a provider does with its `children`.
      if (isEqual && instance.skippedProps === props) return;
      instance.skippedProps = isEqual ? props : undefined;
    }
    const mayHaveNewRef = !fiber && this.#hasRef && getRefProp(props) === undefined;
    if (isEqual && !mayHaveNewRef) {
      instance.cache.recordHit(instance, previous);
      return;
    }
    this.addProps(instance, props);
    if (this.#isWrapped || this.site.spec.reportsRenders)
      setPendingUpdate({ instance, previous, props, isEqual });
    else if (isFunctionComponent(this.component) || isForwardRef(this.component))
      setPendingUpdate({ instance, previous, props, isEqual, dependsOnRenderer: true });
    else recordUntimedMiss({ instance, previous, props });
  }

  #watchComparator(): void {
    const compareAndRecord = (previous: Props, props: Props): unknown => {
      const isEqual = (this.#compare ?? areShallowEqual)(previous, props);
      this.recordComparison(previous, props, Boolean(isEqual) && getRefProp(previous) === getRefProp(props));
      return isEqual;
    };
    Object.defineProperty(this.#memoType, 'compare', {
      get: (): MemoType['compare'] => {
        if (!this.#isSimple()) return compareAndRecord;
        this.mounts.recordCompareRead();
        return null;
      },
      set: (value: MemoType['compare']): void => {
        if (value !== compareAndRecord) this.#compare = value;
      },
    });
  }

  /** Not cached, because `compare` and `defaultProps` may be assigned after the call of `memo`. */
  #isSimple(): boolean {
    return (
      this.#compare === null &&
      (this.#memoType.defaultProps === undefined || !this.#supportsDefaultProps) &&
      isFunctionComponent(this.component) &&
      readDataProperty(this.component, 'defaultProps') === undefined
    );
  }

  #findComparedInstance(previous: Props, fiber: Fiber | undefined): Instance {
    const known = fiber && (this.findInstance(fiber) ?? this.findInstance(fiber.alternate));
    if (known) return known;
    const instance = this.findInstance(previous) ?? this.recordEarlierMount(previous);
    if (fiber) {
      this.addOwner(instance, fiber);
      this.addProps(instance, previous);
    }
    return instance;
  }

  #beginMount(props: Props, fiber?: Fiber): OpenRender {
    return beginRender({ instance: this.createInstance(props, fiber), previous: undefined, props });
  }

  /** Returns a class or an exotic component unchanged. */
  #wrapComponent(component: unknown): unknown {
    if (isFunctionComponent(component)) return this.#wrapRender(component, false);
    if (!isForwardRef(component)) return component;
    const render = this.#wrapRender((component as { render: RenderFunction }).render, true);
    return Object.create(component as object, { render: { value: render, enumerable: true } });
  }

  /** @param forwardsRef React 19 gives it a copy of the props, which does not tell a mount from a state update. */
  #wrapRender(render: RenderFunction, forwardsRef: boolean): RenderFunction {
    const enterProps = (props: Props, ref: unknown): OpenRender | undefined => {
      this.#hasRef ||= forwardsRef && ref !== null;
      const update = takePendingUpdate(
        (pending) =>
          pending.props === props ||
          (forwardsRef && !pending.isEqual && pending.instance.cache === this.getCache()),
      );
      if (update) return beginRender(update);
      if (forwardsRef) return undefined;
      if (this.mounts.takeMount(props)) return this.#beginMount(props);
      if (this.findInstance(props)) return undefined;
      if (!this.#isSimple()) return this.#beginMount(props);
      this.mounts.recordUnknownRender();
      return undefined;
    };
    const wrapper: RenderFunction = (props, ref) => {
      // React calls a component with no arguments to find its frame for a component stack.
      const openRender = isObject(props) ? enterProps(props, ref) : undefined;
      try {
        return render(props, ref);
      } finally {
        exitRender(openRender);
      }
    };
    for (const name of ['name', 'length'])
      Object.defineProperty(wrapper, name, { value: getOwnValue(render, name) });
    // It inherits the static properties, including those that are assigned later.
    return Object.setPrototypeOf(wrapper, render);
  }
}

function isFunctionComponent(component: unknown): component is RenderFunction {
  return (
    typeof component === 'function' &&
    !readDataProperty(readDataProperty(component, 'prototype'), 'isReactComponent')
  );
}

function isForwardRef(component: unknown): boolean {
  return readDataProperty(component, '$$typeof') === FORWARD_REF_TYPE;
}

/** React's default comparison. */
function areShallowEqual(previous: Props, props: Props): boolean {
  const names = Object.keys(previous);
  return (
    names.length === Object.keys(props).length &&
    names.every((name) => Object.hasOwn(props, name) && Object.is(previous[name], props[name]))
  );
}

/** In React 18, `props.ref` is a non-enumerable getter that warns. */
function getRefProp(props: Props): unknown {
  return 'ref' in props && Object.prototype.propertyIsEnumerable.call(props, 'ref') ? props.ref : undefined;
}
