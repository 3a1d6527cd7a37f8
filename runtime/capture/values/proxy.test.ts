import { expect, onTestFinished, test, vi } from 'vitest';

/** Loads the runtime as in Chromium, with a clock that advances by `clock.step` milliseconds at each read. */
async function loadWithoutNodeTypes() {
  const clock = { now: 0, step: 0 };
  const { getBuiltinModule } = process;
  onTestFinished(() => void vi.restoreAllMocks());
  vi.spyOn(process, 'getBuiltinModule').mockImplementation((name) =>
    name === 'util' ? {} : getBuiltinModule(name),
  );
  vi.resetModules();
  const modules = await Promise.all([
    import('../../index.js'),
    import('../../trace/index.js'),
    import('./members.js'),
    import('./preview.js'),
  ]);
  vi.spyOn(performance, 'now').mockImplementation(() => (clock.now += clock.step));
  const exhaustBudget = () => {
    clock.step = 10_000;
    modules[3].previewValue({});
    clock.step = 0;
  };
  return Object.assign({ clock, exhaustBudget }, ...modules);
}

test('beyond the time budget a new object is shown by identity, until it is opened or time has passed', async () => {
  const { clock, exhaustBudget, inspectValue, previewValue } = await loadWithoutNodeTypes();
  const known = { id: 1 };
  previewValue(known);
  exhaustBudget();
  expect([known, { id: 2 }, [3]].map((value) => previewValue(value))).toEqual([
    '{id: 1}',
    expect.stringMatching(/^Object#\d+ {…}$/),
    expect.stringMatching(/^Object#\d+ \[…]$/),
  ]);
  expect(inspectValue({ ids: [4] }, 0).preview).toBe('{ids: [4]}');
  clock.now += 100_000;
  expect(previewValue({ id: 5 })).toBe('{id: 5}');
});

test('objects that were not read for lack of budget cause no finding', async () => {
  const { clock, exhaustBudget, findings, memoize, recordTrace } = await loadWithoutNodeTypes();
  const load = memoize(({ id }) => ({ ids: [id] }), { name: 'load', checkMutation: true });
  const recording = recordTrace(load);
  exhaustBudget();
  const queries = Array.from({ length: 40 }, (_, id) => ({ id }));
  for (const query of queries) load(query);
  clock.now += 100_000;
  for (const query of queries) load(query);
  expect(findings(recording.stop())).toEqual([]);
});
