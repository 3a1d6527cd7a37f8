// An instance and a Proxy around it, such as Vue's `reactive`, are two objects to a WeakMap. Nothing but a
// property is seen through both, so an instance gets one that is not enumerable.

const CANONICAL_INSTANCE = Symbol('@memoized');

const canonicalInstances = new WeakMap<object, object>();

function getMarker(object: object): (() => object) | undefined {
  return Object.getOwnPropertyDescriptor(object, CANONICAL_INSTANCE)?.value;
}

/** One object for an instance and all its proxies: the first that was passed in. */
export function getCanonicalInstance(object: object): object {
  let canonical = canonicalInstances.get(object);
  if (!canonical) {
    canonical = findCanonicalInstance(object);
    canonicalInstances.set(object, canonical);
  }
  return canonical;
}

function findCanonicalInstance(object: object): object {
  let canonical = object;
  try {
    const earlier = getMarker(object)?.();
    // A function, which deep proxies do not wrap.
    const marker = (): object => canonical;
    Reflect.defineProperty(object, CANONICAL_INSTANCE, { value: marker, configurable: true });
    // A copy, as Immer makes, has the old marker too. Only the same instance has the new one.
    if (earlier && getMarker(earlier) === marker) canonical = earlier;
  } catch {
    // An Immer draft rejects the marker, and is its own canonical instance.
  }
  return canonical;
}
