// A file of its own, because no instrumented renderer may have been loaded in its realm.

import { expect, test } from 'vitest';
import { isUnwatchedMemo } from '../../protocol/index.js';
import { runReact } from './fixtures/run-react.js';

const SOURCE = `import { forwardRef, memo, useMemo, useState } from 'react';
  export const log = [];
  export const controls = {};
  const Row = memo(({ size }) => {
    const [count, setCount] = useState(0);
    controls.setCount = setCount;
    log.push([size, count]);
    return useMemo(() => [<i />, <b />], [size]);
  });
  const Compared = memo(({ size }) => size, (previous, props) => previous.size === props.size);
  const Field = memo(forwardRef(({ size }, ref) => size));
  export const App = ({ size }) => <><Row size={size} /><Compared size={size} /><Field size={size} /></>;`;

function listFiberTags(fiber) {
  return fiber ? [fiber.tag, ...listFiberTags(fiber.child), ...listFiberTags(fiber.sibling)] : [];
}

function runApplication(options) {
  const run = runReact(SOURCE, options);
  const { App, controls, log } = run.exports;
  for (const size of [1, 1, 2, 2, 2]) {
    run.render(App, { size });
    for (let repeat = 0; repeat < 3; repeat++) run.flush(() => controls.setCount(size));
  }
  const [, root] = Object.entries(run.container).find(([name]) => name.startsWith('__reactContainer'));
  const warnings = run.warnings.map((warning) => warning.split('\n    at ')[0]);
  return { run, observed: { log, warnings, tags: listFiberTags(root.stateNode.current) } };
}

test.each(['React 19', 'React 18', 'React 18 production'])(
  '%s: under a renderer that is not transformed, a simple memo is unchanged and reported as not watched',
  async (renderer) => {
    const expected = runApplication({ renderer, isInstrumented: false }).observed;
    const { run, observed } = runApplication({ renderer, isRendererExternal: true });
    expect(observed).toEqual(expected);
    await Promise.resolve();
    const { Row, Compared, Field, 'Row.useMemo': hook } = run.readCaches();
    expect(Row).toMatchObject({ hits: 0, misses: 0, size: 0 });
    expect(Row.metadata.lacks.calls).toContain('react-dom, which was not instrumented');
    expect([Row, Compared, Field, hook].map(({ metadata }) => isUnwatchedMemo(metadata))).toEqual([
      true,
      false,
      false,
      false,
    ]);
    for (const cache of [Compared, Field]) expect(cache).toMatchObject({ hits: 3, misses: 2 });
    expect(hook).toMatchObject({ hits: expected.log.length - 2, misses: 2 });
  },
);
