import { memoize } from 'micro-memoize';

const power = memoize(
  (base: number, exponent: number): bigint => BigInt(base) ** BigInt(exponent),
  { maxSize: 4 },
);

console.log(power(2, 64), power(3, 40), power(2, 64));
console.log(power(5, 20), power(7, 10));
