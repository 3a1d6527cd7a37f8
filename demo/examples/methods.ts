import { cacheOf, memoized } from 'lru-lens';

class Grid {
  constructor(readonly wall: [x: number, y: number]) {}

  /** The ways to (x, y) by steps right and down. One cache a grid. */
  @memoized({ name: 'Grid.paths', maxSize: 256 })
  paths(x: number, y: number): number {
    if (x === this.wall[0] && y === this.wall[1]) return 0;
    if (x === 0 || y === 0) return 1;
    return this.paths(x - 1, y) + this.paths(x, y - 1);
  }
}

const a = new Grid([1, 1]);
const b = new Grid([3, 2]);
console.log(a.paths(6, 6), b.paths(6, 6));
console.log(cacheOf(a, 'paths').cacheInfo());
