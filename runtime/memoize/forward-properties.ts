/** The original's own properties, such as `displayName`, are read and written through its stand-in. */
export function forwardProperties(original: object, wrapper: object): void {
  for (const key of Reflect.ownKeys(original)) {
    if (Object.hasOwn(wrapper, key)) continue;
    Object.defineProperty(wrapper, key, {
      get: () => Reflect.get(original, key),
      set: (value) => Reflect.set(original, key, value),
      enumerable: Object.getOwnPropertyDescriptor(original, key)?.enumerable,
      configurable: true,
    });
  }
}
