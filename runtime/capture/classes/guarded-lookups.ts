import { AccessClassifier } from '../../adapters/access-classifier.js';

/**
 * Finds the misses of a cache whose callers test for a key before they look it up, so that the lookup method never
 * misses. There, a failed test whose key is then stored is the miss. Each of these is one access:
 *
 *     if (cache.has(key)) return cache.get(key); cache.set(key, compute(key));
 *     if (!cache.has(key)) cache.set(key, compute(key)); return cache.get(key);
 */
export class GuardedLookups {
  /** False once the lookup method has missed. From then on, its calls are the only accesses. */
  isActive = true;
  #classifier: AccessClassifier | undefined;

  recordFailedTest(key: unknown): void {
    if (!this.isActive) return;
    this.#classifier ??= new AccessClassifier();
    this.#classifier.has(key, false);
  }

  /** Returns whether the store completes a miss. */
  recordStore(key: unknown): boolean {
    return this.isActive && this.#classifier?.set(key) === true;
  }

  /** Returns whether a lookup only reads back the value that a miss has just stored. */
  isReadBack(key: unknown): boolean {
    return this.isActive && this.#classifier?.get(key, true) === false;
  }
}
