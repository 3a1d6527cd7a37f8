import { memoize } from 'lru-lens';

const median = memoize(
  // The bug: sort changes the caller's array.
  (scores: number[]) => scores.sort((a, b) => a - b)[scores.length >> 1],
  { checkMutation: true },
);
console.log(median([9, 2, 5]));

const getDishes = memoize((day: string) => [`${day} soup`, 'bread'], {
  checkMutation: true,
});
// The bug: this changes the cached array.
getDishes('Monday').push('cake');
console.log(getDishes('Monday'));
