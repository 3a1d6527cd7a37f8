import { expect, test } from 'vitest';
import { planStack, readStackLimits } from './stack-size.js';

test.each([
  [[], 8192, Infinity, { stackSize: 6888 }],
  [[], 2048, Infinity, { stackSize: 6888, raisedLimit: 7912 }],
  [[], 4096, 4096, { stackSize: 3072 }],
  [[], 1024, 1024, { stackSize: 984 }],
  [[], 0, 0, { stackSize: 984 }],
  [['--stack-size=500'], 8192, Infinity, { stackSize: 3500 }],
  [['--stack_size=4000'], 8192, Infinity, { stackSize: 28_000, raisedLimit: 29_024 }],
  [['--stack-size=9000'], 8192, 8192, { stackSize: 9000 }],
])(
  'with %j, a soft limit of %d kB and a hard limit of %d kB, the plan is %j',
  (execArgv, soft, hard, expected) => {
    expect(planStack(execArgv, { soft, hard })).toEqual(expected);
  },
);

test("the operating system's limits are read", () => {
  const { soft, hard } = readStackLimits();
  expect(soft).toBeGreaterThan(0);
  expect(hard).toBeGreaterThanOrEqual(soft);
});
