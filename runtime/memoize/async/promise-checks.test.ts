import { expect, test, vi } from 'vitest';
import { isPromise } from './promise-checks.js';

test('isPromise runs no trap of a Proxy, or of one in the prototype chain', () => {
  const getPrototypeOf = vi.fn(Reflect.getPrototypeOf);
  const proxy = new Proxy(Promise.resolve(), { getPrototypeOf });
  expect(isPromise(proxy)).toBe(false);
  expect(isPromise(Object.create(proxy))).toBe(false);
  expect(getPrototypeOf).not.toHaveBeenCalled();
});

test('isPromise accepts a promise and an instance of a subclass', () => {
  class Task extends Promise<void> {}
  expect(isPromise(Promise.resolve())).toBe(true);
  expect(isPromise(Task.resolve())).toBe(true);
});
