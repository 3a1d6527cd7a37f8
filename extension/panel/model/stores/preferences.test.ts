import * as v from 'valibot';
import { afterEach, expect, test, vi } from 'vitest';
import { Preferences } from './preferences.js';

afterEach(() => vi.unstubAllGlobals());

function stubStorage() {
  const items = new Map();
  vi.stubGlobal('localStorage', {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  });
  return items;
}

test('a preference persists across panels until it is deleted', () => {
  const items = stubStorage();
  expect(new Preferences().get('size', v.number())).toBeUndefined();
  expect(items.size).toBe(0);
  new Preferences().set('size', 240);
  expect(new Preferences().get('size', v.number())).toBe(240);
  new Preferences().set('size', undefined);
  expect(items.size).toBe(0);
});

test.each(['"wide"', '{', 'null'])('a stored %s is ignored as invalid', (text) => {
  stubStorage().set('lru-lens:panel:size', text);
  expect(new Preferences().get('size', v.number())).toBeUndefined();
});

test('if storage is denied, a preference lasts as long as its panel', () => {
  const throwSecurityError = () => {
    throw new DOMException('Access is denied', 'SecurityError');
  };
  vi.stubGlobal('localStorage', { getItem: throwSecurityError, setItem: throwSecurityError });
  const preferences = new Preferences();
  preferences.set('size', 240);
  expect(preferences.get('size', v.number())).toBe(240);
  expect(new Preferences().get('size', v.number())).toBeUndefined();
});
