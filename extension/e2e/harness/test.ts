import { test as base, expect } from '@playwright/test';
import { Lens } from './lens.js';

type Use = (lens: Lens) => Promise<void>;

interface TestFixtures {
  /** Chromium with the extension. Its tabs close after the test, which fails if the panel threw. */
  lens: Lens;
  /** Chromium with no extension. */
  plain: Lens;
}

interface WorkerFixtures {
  /** The browser behind `lens`, for a `beforeAll` whose DevTools several tests share. Call `reset()` after. */
  sharedLens: Lens;
  sharedPlain: Lens;
}

async function provideWorkerFixture(extension: boolean, use: Use): Promise<void> {
  const lens = await Lens.launch({ extension });
  await use(lens);
  await lens.close();
}

async function provideTestFixture(lens: Lens, use: Use): Promise<void> {
  await use(lens);
  expect(await lens.reset(), 'uncaught errors in the panel').toEqual([]);
}

// Playwright reads a fixture's dependencies from its destructured first parameter, so each must name something.
export const test = base.extend<TestFixtures, WorkerFixtures>({
  sharedLens: [
    ({ browserName: _ }, use) => provideWorkerFixture(true, use),
    { scope: 'worker', timeout: 120_000 },
  ],
  sharedPlain: [
    ({ browserName: _ }, use) => provideWorkerFixture(false, use),
    { scope: 'worker', timeout: 120_000 },
  ],
  lens: ({ sharedLens }, use) => provideTestFixture(sharedLens, use),
  plain: ({ sharedPlain }, use) => provideTestFixture(sharedPlain, use),
});

export { expect };
