import type { CallRecorder } from '../../adapters/recording/call-recorder.js';
import { isObject } from '../../cache/is-object.js';
import type { Ref } from '../../cache/weak.js';
import { MOUNT, UNTIMED } from '../../protocol/event-codes.js';
import { getFunctionName, readDataProperty } from '../values/reflection.js';
import type { Props } from './input-comparer.js';
import type { Owner } from './owner.js';
import { Instance, type ReactCache } from './react-cache.js';
import type { ReactSite } from './react-site.js';

/** A render by the parent, from its comparison until the component's function runs. */
export interface Update {
  instance: Instance;
  /** Undefined on mount. */
  previous: Props | undefined;
  props: Props;
}

/** A miss whose component function is running. */
export interface OpenRender {
  update: Update;
  call: CallRecorder;
}

/** The result of one call of `memo`. */
export class MemoMonitor {
  /** By props object, fiber or Preact component. */
  readonly #instances = new WeakMap<object, Instance | Ref<Instance>>();
  #cache: ReactCache | undefined;

  /**
   * @param component The argument of `memo`.
   * @param getDisplayName Returns the name that the application has given to the result, if any.
   */
  constructor(
    public site: ReactSite,
    readonly component: unknown,
    readonly getDisplayName: () => unknown,
  ) {}

  getCache(): ReactCache {
    for (; this.site.replacement; this.site = this.site.replacement) this.#cache = undefined;
    this.#cache ??= this.site.getComponentCache(this.findName());
    return this.#cache;
  }

  findInstance(key: object | null): Instance | undefined {
    const stored = key ? this.#instances.get(key) : undefined;
    const instance = stored instanceof Instance ? stored : stored?.deref();
    return instance && instance.cache === this.getCache() ? instance : undefined;
  }

  /** Props retain an instance only while it has no owner, because a DOM node or an element may outlive it. */
  addProps(instance: Instance, props: Props): void {
    this.#instances.set(props, instance.owner ? instance.reference : instance);
  }

  addOwner(instance: Instance, owner: Owner): void {
    instance.owner ??= owner;
    this.#instances.set(owner, instance);
  }

  createInstance(props: Props, owner: Owner | undefined): Instance {
    const instance = this.getCache().createInstance(owner);
    if (owner) this.addOwner(instance, owner);
    this.addProps(instance, props);
    return instance;
  }

  /** Counts the mount of an instance that is first seen when its parent renders it again. */
  recordEarlierMount(props: Props): Instance {
    const instance = this.createInstance(props, undefined);
    recordUntimedMiss({ instance, previous: undefined, props });
    return instance;
  }

  protected findName(): string {
    const { component } = this;
    const render = readDataProperty(component, 'render');
    const names = [
      this.getDisplayName(),
      readDataProperty(component, 'displayName'),
      readDataProperty(render, 'displayName'),
    ].filter((name) => typeof name === 'string' && !name.startsWith('ForwardRef('));
    const functionName = getFunctionName(isObject(render) ? render : component);
    return (names[0] as string | undefined) || this.site.spec.name || functionName || 'Anonymous';
  }
}

export function beginRender(update: Update, flags = 0): OpenRender {
  const { instance, previous, props } = update;
  return {
    update,
    call: instance.cache.recordMiss(instance, previous, props, previous ? flags : flags | MOUNT),
  };
}

/** Takes the result of `enterRender`. The value of an entry is the props that the component was rendered with. */
export function exitRender(render: OpenRender | undefined): void {
  render?.update.instance.cache.recordResult(render.update.instance, render.call, render.update.props);
}

/** For a component whose function does not report its renders. */
export function recordUntimedMiss(update: Update): void {
  exitRender(beginRender(update, UNTIMED));
}
