// Some engines, as in mini programs, older React Native and edge runtimes, have no WeakRef or no
// FinalizationRegistry. Nothing else in the runtime names either at load, so every entry imports there.

export interface Ref<T> {
  deref(): T | undefined;
}

export const hasWeakRef: boolean = typeof WeakRef === 'function';

/** Without WeakRef it holds its target strongly. */
export function createWeakRef<T extends object>(target: T): Ref<T> {
  return hasWeakRef ? new WeakRef(target) : { deref: () => target };
}

/** Returns undefined if the engine has no FinalizationRegistry. */
export function createFinalizer<T>(onCollected: (heldValue: T) => void): FinalizationRegistry<T> | undefined {
  return typeof FinalizationRegistry === 'function' ? new FinalizationRegistry(onCollected) : undefined;
}
