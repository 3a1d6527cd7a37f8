import { memoize } from 'lru-lens';

function createSamples(scale: number): Float64Array {
  return Float64Array.from({ length: 1_000_000 }, (_, i) => (i % 101) * scale);
}

const mean = memoize(
  (values: Float64Array): number =>
    values.reduce((sum, value) => sum + value) / values.length,
  // The 8 MB argument is neither hashed nor kept alive.
  { key: 'weak' },
);

let samples = createSamples(1);
console.log(mean(samples), mean(samples));
samples = createSamples(10);
console.log(mean(samples));
