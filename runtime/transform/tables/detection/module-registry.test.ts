import { expect, test } from 'vitest';
import { transformSource } from '../../fixtures/run-transformed.js';

const createLoader = (field) => `
  var loaded = {};
  function load(id) {
    var known = loaded[id];
    if (void 0 !== known) return known.${field};
    var record = (loaded[id] = { ${field}: {} });
    return factories[id](record, load), record.${field};
  }`;

test("a bundler's module registry is no cache, but a table of the same shape is", () => {
  expect(['exports', 'value'].map((field) => transformSource(createLoader(field)).changed)).toEqual([
    false,
    true,
  ]);
});
