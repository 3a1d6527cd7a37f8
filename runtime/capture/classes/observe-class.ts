import { getSourceText } from '../../adapters/library.js';
import { MethodPatches } from '../../adapters/method-patches.js';
import { observations, requireExtensible, warnUnwatched } from '../../adapters/observe.js';
import { getOwnValue } from '../values/reflection.js';
import { ClassSite } from './class-site.js';
import type { MethodSpec } from './class-spec.js';
import type { ClassDescription } from './reflection/describe-class.js';

/** Whether an own method ignores its receiver, so that a detached call of it still uses the cache. */
function isUnbound(instance: object, name: string): boolean {
  const method = getOwnValue(instance, name);
  if (typeof method !== 'function') return false;
  const source = getSourceText(method);
  const parameterEnd = source.indexOf(')') + 1;
  const isArrow =
    source.slice(parameterEnd).trimStart().startsWith('=>') ||
    source.slice(0, source.indexOf('(')).includes('=>');
  return isArrow || !source.includes('this');
}

/** Wraps the methods of `instance` in the hooks that the transform would have inserted around their bodies. */
export function observeClass(
  instance: object,
  { spec, reader, replacesMethods }: ClassDescription,
  name: string,
  maxSize?: number,
): void {
  requireExtensible(instance);
  const site = new ClassSite(spec);
  const allPatches: MethodPatches[] = [];
  const dispose = (): void => {
    observations.delete(instance);
    allPatches.forEach((patches) => void patches.undo());
    site.release(instance);
  };
  const abandon = (reason = ''): void => {
    dispose();
    warnUnwatched(name, reason);
  };
  const { tracker } = site.watch({ instance, owner: instance, reader, site: { name }, maxSize, abandon });
  function wrapMethod({ name: methodName }: MethodSpec, methodIndex: number): void {
    if (!observations.has(instance) || MethodPatches.isPatch(getOwnValue(instance, methodName))) return;
    const patches = new MethodPatches(tracker, isUnbound(instance, methodName));
    allPatches[methodIndex] = patches;
    patches.around(instance, methodName, (proceed, [key, value]) => {
      const hooks = site.find(instance);
      hooks?.enter(methodIndex, key, value);
      try {
        const result = proceed();
        hooks?.recordReturn(result);
        return result;
      } finally {
        try {
          hooks?.exit();
          // A cache may assign itself another method, as when it becomes full.
          if (replacesMethods) spec.methods.forEach(wrapMethod);
        } catch {
          // The stack is full. The end of the task marks the gap.
        }
      }
    });
  }
  observations.set(instance, dispose);
  spec.methods.forEach(wrapMethod);
}
