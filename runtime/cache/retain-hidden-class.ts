const retainedInstances = new Map<() => object, object>();

/**
 * Keeps one empty instance of a class alive. When the last instance is collected, V8 discards the hidden class and
 * the code optimized for it, so a program that creates a cache for each job would start unoptimized each time.
 */
export function retainHiddenClass(createInstance: () => object): void {
  if (!retainedInstances.has(createInstance)) retainedInstances.set(createInstance, createInstance());
}
