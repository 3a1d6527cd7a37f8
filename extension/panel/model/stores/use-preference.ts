import type * as v from 'valibot';
import { usePanelStore, useRedraw } from './hooks.js';

/** Like useState, but persisted as the preference `name`. Setting undefined restores `fallback`. */
export function usePreference<T>(
  name: string,
  schema: v.GenericSchema<T>,
  fallback: T,
): [T, (value: T | undefined) => void] {
  const { preferences } = usePanelStore();
  const redraw = useRedraw();
  const set = (value: T | undefined): void => {
    preferences.set(name, value);
    redraw();
  };
  return [preferences.get(name, schema) ?? fallback, set];
}
