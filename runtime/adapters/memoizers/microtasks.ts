/** A delay that ends after the library has continued from an `await` that it starts now, and before the caller has. */
export const AFTER_LIBRARY = 2;

/** Errors of `callback` are ignored. */
export async function runAfterMicrotasks(microtaskCount: number, callback: () => void): Promise<void> {
  for (let index = 0; index < microtaskCount; index++) await undefined;
  try {
    callback();
  } catch {
    // A rejection would be reported as the application's.
  }
}
