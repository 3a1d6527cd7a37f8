import * as v from 'valibot';

const PREFIX = 'lru-lens:panel:';

/**
 * Layout preferences, stored in the localStorage of the extension or of the host page. If storage is denied
 * or full, a value lasts until the panel is unmounted.
 */
export class Preferences {
  readonly #values = new Map<string, unknown>();

  /** Returns undefined if no value is stored, or if it does not match `schema`. */
  get<T>(name: string, schema: v.GenericSchema<T>): T | undefined {
    if (!this.#values.has(name)) this.#values.set(name, readPreference(name, schema));
    return this.#values.get(name) as T | undefined;
  }

  /** A `value` of undefined deletes the preference. */
  set(name: string, value: unknown): void {
    this.#values.set(name, value);
    try {
      if (value === undefined) localStorage.removeItem(PREFIX + name);
      else localStorage.setItem(PREFIX + name, JSON.stringify(value));
    } catch {
      // Storage is unavailable; the value remains in `#values`.
    }
  }
}

function readPreference<T>(name: string, schema: v.GenericSchema<T>): T | undefined {
  try {
    return v.parse(schema, JSON.parse(localStorage.getItem(PREFIX + name) ?? ''));
  } catch {
    return undefined;
  }
}
