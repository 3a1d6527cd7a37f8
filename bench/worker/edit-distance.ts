import { memoize } from 'lru-lens';

type Distance = (i: number, j: number) => number;

/** Each returns a function of two positions, which counts each cell that it computes. */
const SOLVERS: Record<string, (a: string, b: string, count: () => void) => Distance> = {
  'lru-lens'(a: string, b: string, count: () => void): Distance {
    const distance: Distance = memoize(
      (i: number, j: number): number => {
        count();
        if (i === 0 || j === 0) return i + j;
        const replaced = distance(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
        return Math.min(replaced, distance(i - 1, j) + 1, distance(i, j - 1) + 1);
      },
      { name: 'distance', maxSize: Infinity },
    );
    return distance;
  },
  'hand-written Map'(a: string, b: string, count: () => void): Distance {
    const memo = new Map<number, number>();
    const distance: Distance = (i, j) => {
      let best = memo.get(i * 1024 + j);
      if (best !== undefined) return best;
      count();
      if (i === 0 || j === 0) best = i + j;
      else {
        const replaced = distance(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
        best = Math.min(replaced, distance(i - 1, j) + 1, distance(i, j - 1) + 1);
      }
      memo.set(i * 1024 + j, best);
      return best;
    };
    return distance;
  },
};

/** An iteration solves one problem with a new cache, and returns its misses. The ids spell the two texts. */
export function createEditDistanceIteration(candidate: string, ids: number[]): () => number {
  const length = Math.round(Math.sqrt(ids.length / 3));
  const [a, b] = [0, length].map((from) =>
    ids
      .slice(from, from + length)
      .map((id) => 'ACGT'[id & 3])
      .join(''),
  );
  return (): number => {
    let misses = 0;
    SOLVERS[candidate](a, b, () => void misses++)(length, length);
    return misses;
  };
}
