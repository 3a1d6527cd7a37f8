import { expect, test } from 'vitest';
import { EdgeRouter } from './edge-router.js';

test.each([
  { fromWidth: 96, toWidth: 103 },
  { fromWidth: 103, toWidth: 96 },
  { fromWidth: 40, toWidth: 200 },
  { fromWidth: 200, toWidth: 40 },
])(
  'an arrow between adjacent nodes of widths $fromWidth and $toWidth points at its target',
  ({ fromWidth, toWidth }) => {
    const layout = new Map([
      ['from', { x: toWidth / 2 + 12 + fromWidth / 2, y: 64, width: fromWidth }],
      ['to', { x: 0, y: 64, width: toWidth }],
    ]);
    const { path } = new EdgeRouter(layout).getRoute({ from: 'from', to: 'to' });
    const [startX, , controlX, , endX] = path.match(/-?\d+/g).map(Number);
    expect(startX).toBeGreaterThan(controlX);
    expect(controlX).toBeGreaterThan(endX);
    expect(endX).toBeGreaterThan(toWidth / 2);
  },
);
