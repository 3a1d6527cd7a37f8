import { expect, test } from 'vitest';
import { NodeElements } from './node-elements.js';

const createKeyRange = (first) => Array.from({ length: 10 }, (_, index) => first + index);

test('a node keeps its element, and a removed element is not reused during its exit animation', () => {
  const elements = new NodeElements();
  const [a, b] = elements.assignIds(['a', 'b', 'c']);
  expect(elements.assignIds(['d', 'b', 'a'])).toEqual([4, b, a]);
});

test('existing elements are reused when all keys change at once', () => {
  const elements = new NodeElements();
  const before = elements.assignIds(createKeyRange(0));
  expect(elements.assignIds(createKeyRange(100))).toEqual(before);
});
