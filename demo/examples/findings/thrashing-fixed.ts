import { memoize } from 'lru-lens';

function shade(tile: number): number {
  let light = 0;
  for (let ray = 0; ray < 20_000; ray++) light += Math.cos(ray) ** (2 * tile);
  return Math.round(light);
}

const shadeTile = memoize(shade, {
  name: 'shadeTile',
  // The fix: capacity for all the tiles of a frame.
  maxSize: 40,
});

/** Draws the same 40 tiles in each of 8 frames. */
function drawFrames(): number {
  let light = 0;
  for (let frame = 0; frame < 8; frame++) {
    for (let tile = 0; tile < 40; tile++) light += shadeTile(tile);
  }
  return light;
}

console.log(drawFrames());
