import { type BenchmarkSpec, worker } from './worker.js';

process.on('message', (message: BenchmarkSpec | 'round') => {
  if (message !== 'round') worker.prepare(message);
  process.send?.(message === 'round' ? worker.runRound() : 'ready');
});
