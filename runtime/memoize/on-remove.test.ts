import { expect, test } from 'vitest';
import { memoize } from '../index.js';

const waitForTask = () => new Promise(setImmediate);

function createPool(options, waitForLoad = () => undefined) {
  const handles = [];
  const open = memoize(
    async (id) => {
      await waitForLoad(id);
      const handle = { closeCount: 0 };
      handles.push(handle);
      return handle;
    },
    { ...options, onRemove: (_, handle) => handle.closeCount++ },
  );
  return { open, handles };
}

async function waitForTurns(count) {
  for (let microtask = 0; microtask < count; microtask++) await undefined;
}

const LIMITS = { 'the default maxSize': {}, maxWeight: { maxWeight: 1, weigh: () => 1 } };
const LOADS = {
  'at once': () => undefined,
  'some microtasks apart': (id) => waitForTurns(id * 2),
  'in separate tasks': waitForTask,
};

test.each(Object.keys(LIMITS).flatMap((limit) => Object.keys(LOADS).map((load) => [limit, load])))(
  'past %s, with loads that end %s, callers get open handles and each is closed once',
  async (limit, load) => {
    const { open, handles } = createPool(LIMITS[limit], LOADS[load]);
    const openThroughLayers = async (id, depth) => (depth ? openThroughLayers(id, depth - 1) : open(id));
    const closeCounts = await Promise.all(
      Array.from({ length: 200 }, async (_, id) => (await openThroughLayers(id, id % 10)).closeCount),
    );
    expect(closeCounts).toEqual(Array(200).fill(0));
    open.cacheClear();
    await waitForTask();
    expect(handles.map(({ closeCount }) => closeCount)).toEqual(Array(200).fill(1));
  },
);

test.each([
  ['evicted', (open) => open(2)],
  ['deleted', (open) => open.cacheDelete(1)],
])('the caller of a hit gets an open handle although it is %s first', async (_, remove) => {
  const { open, handles } = createPool({ maxSize: 1 });
  await open(1);
  const hit = open(1);
  remove(open);
  expect((await hit).closeCount).toBe(0);
  await waitForTask();
  expect(handles[0].closeCount).toBe(1);
});

test('a handle that its callers have received is closed during the operation that removes it', async () => {
  const { open } = createPool({ maxSize: 2 });
  const first = await open(1);
  const loads = [open(2), open(3)];
  expect(first.closeCount).toBe(1);
  const others = await Promise.all(loads);
  open.cacheClear();
  expect(others.map(({ closeCount }) => closeCount)).toEqual([1, 1]);
});
