import { expect, test } from 'vitest';

import { transformSource } from '../fixtures/run-transformed.js';
import { LOOKALIKES, STYLES, TYPED_STYLES } from './fixtures/styles.js';
import { countProgram, runLogged, watchProgram } from './fixtures/watch-program.js';

function expectAsLogged(source, options = {}) {
  const logged = runLogged(source, options);
  const watched = watchProgram(source, options);
  expect(logged.counts.hits).toBeGreaterThan(0);
  expect(watched.changed).toBe(true);
  expect(watched.exports.result).toEqual(logged.result);
  expect(watched.calls()).toEqual(logged.calls);
  expect(watched.counts()).toEqual(logged.counts);
  expect(watched.stop().warnings).toEqual([]);
  expect(watched.code.split('\n')).toHaveLength(source.split('\n').length);
}

test.each(Object.entries(STYLES))('the result, counts and calls equal a logging copy: %s', (_, source) => {
  expectAsLogged(source);
});

test.each(Object.entries(STYLES))('and so do the counts of a table that is only counted: %s', (_, source) => {
  const logged = runLogged(source);
  const counted = countProgram(source);
  expect(counted.exports.result).toEqual(logged.result);
  expect(counted.counts()).toEqual(logged.counts);
});

test.each(Object.entries(TYPED_STYLES))('and so they do in %s', (path, source) => {
  expectAsLogged(source, { path });
});

test.each(Object.entries(LOOKALIKES))('%s is left alone', (_, source) => {
  expect(transformSource(source)).toMatchObject({ changed: false, warnings: [] });
});

test('a lookup may test a field of a record that is absent', () => {
  const program = watchProgram(`const bounds = new WeakMap();
    function F(shape) {
      const cached = bounds.get(shape);
      if (cached?.version && cached.version === shape.version) return cached.area;
      const area = shape.side ** 2;
      bounds.set(shape, { version: shape.version, area });
      return area;
    }
    const square = { side: 2, version: 1 };
    F(square); F(square); square.version++; F(square);`);
  expect(program.counts()).toEqual({ hits: 1, misses: 2 });
});
