import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { WorkerPool } from './worker-pool.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Each job is the number of milliseconds that it takes. */
function createPool() {
  const workers = [];
  const startWorker = () => {
    const worker = {
      terminate: vi.fn(() => clearTimeout(worker.timer)),
      postMessage(durationMs) {
        worker.timer = setTimeout(() => worker.onmessage({ data: { result: durationMs } }), durationMs);
      },
    };
    workers.push(worker);
    return worker;
  };
  return { workers, pool: new WorkerPool({ startWorker, maxWorkerCount: 1, timeoutMs: 1000 }) };
}

test('a job past the timeout fails, and the queued jobs get their full time in a new worker', async () => {
  const { pool, workers } = createPool();
  const results = Promise.allSettled([5000, 900, 800].map((durationMs) => pool.run(durationMs)));
  await vi.runAllTimersAsync();
  expect(await results).toMatchObject([
    { reason: { message: 'The transform exceeded the limit of 1 s.' } },
    { value: 900 },
    { value: 800 },
  ]);
  expect(workers.map(({ terminate }) => terminate.mock.calls.length)).toEqual([1, 0]);
});

test('closing fails the running and the queued jobs, and leaves no worker', async () => {
  const { pool, workers } = createPool();
  const results = Promise.allSettled([pool.run(500), pool.run(500)]);
  pool.close();
  expect((await results).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(workers.map(({ terminate }) => terminate.mock.calls.length)).toEqual([1]);
});
