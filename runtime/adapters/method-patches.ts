import { droppedEvents } from '../cache/probe.js';

type Method = (...args: unknown[]) => unknown;
/** `proceed` calls the patched method with `args`. */
export type Interceptor = (proceed: () => unknown, args: unknown[]) => unknown;

/** The patches that shadow an inherited method. */
const patchesOfInheritedMethods = new WeakSet<object>();
const allPatches = new WeakSet<object>();

/** Shadows methods on single objects, never on a prototype, and can put them back. */
export class MethodPatches {
  #undo: (() => void)[] = [];
  #active = true;
  readonly #tracker: { droppedEventCount: number };
  readonly #isUnbound: boolean;

  /**
   * @param tracker Counts the reports that fail.
   * @param isUnbound The methods are closures, which act on their object whatever their `this`.
   */
  constructor(tracker: { droppedEventCount: number }, isUnbound = false) {
    this.#isUnbound = isUnbound;
    this.#tracker = tracker;
  }

  static isPatch(method: unknown): boolean {
    return allPatches.has(method as object);
  }

  /** Whether `object[name]` is an own property only because it is patched. */
  static shadowsInheritedMethod(object: object, name: string): boolean {
    return patchesOfInheritedMethods.has(Object.getOwnPropertyDescriptor(object, name)?.value);
  }

  /** `around` runs in place of the method. An absent method is skipped. */
  around(object: object, name: PropertyKey, around: Interceptor): void {
    const original: Method = Reflect.get(object, name);
    if (typeof original !== 'function') return;
    const ownDescriptor = Object.getOwnPropertyDescriptor(object, name);
    const patches = this;
    function patch(this: unknown, ...args: unknown[]): unknown {
      // The application may have kept this function, or borrowed it for another object.
      const isOfObject = patches.#active && (this === object || patches.#isUnbound);
      if (!isOfObject) return Reflect.apply(original, this, args);
      // A prototype's method may have been replaced since, as by a test's spy.
      const method: Method = ownDescriptor ? original : Object.getPrototypeOf(object)[name];
      return around(() => method.apply(object, args), args);
    }
    Object.defineProperties(patch, { name: { value: original.name }, length: { value: original.length } });
    allPatches.add(patch);
    if (!ownDescriptor || patchesOfInheritedMethods.has(original)) patchesOfInheritedMethods.add(patch);
    const enumerable = ownDescriptor?.enumerable ?? false;
    Object.defineProperty(object, name, { value: patch, writable: true, configurable: true, enumerable });
    this.#undo.push(() => {
      // If other code has wrapped the method since, the patch stays under it and passes calls through.
      if (Reflect.get(object, name) !== patch) return;
      if (ownDescriptor) Reflect.defineProperty(object, name, ownDescriptor);
      else Reflect.deleteProperty(object, name);
    });
  }

  /** `after` runs when the method has returned. Its errors never reach the caller. */
  after(object: object, name: PropertyKey, after: (args: unknown[], result: unknown) => void): void {
    this.around(object, name, (proceed, args) => {
      const result = proceed();
      try {
        after(args, result);
      } catch {
        this.#tracker.droppedEventCount++;
        droppedEvents.total++;
      }
      return result;
    });
  }

  undo(): void {
    this.#active = false;
    for (const undo of this.#undo.splice(0).reverse()) undo();
  }
}
