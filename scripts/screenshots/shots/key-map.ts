import type { ScreenshotContext } from '../shot.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  const [a, b] = ['kitten', 'sitting'];
  const cost = (i, j) => (a[i - 1] === b[j - 1] && a[i - 2] !== a[i - 1] ? 0 : 1);
  const distance = memoize((i, j) => i === 0 || j === 0 ? i + j :
    Math.min(distance(i - 1, j) + 1, distance(i, j - 1) + 1, distance(i - 1, j - 1) + cost(i, j)), { name: 'distance' });
  distance(6, 7);
`;

const EXPECTED_VALUES = ['01234567', '11234567', '22123456', '33212345', '44321234', '55432234', '66543323'];

/** The screenshot in docs/guides/key-map.md. */
export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open(PAGE);
  const { panel } = view;
  await view.resize({ width: 1180, height: 560 });
  await panel.getByRole('tab', { name: 'Key map' }).click();
  await panel.getByRole('button', { name: 'Expected…' }).click();
  await panel.getByRole('radio', { name: 'Values' }).check();
  const rows = EXPECTED_VALUES.map((row) => [...row].join(' '));
  await panel.getByRole('textbox', { name: 'Values that you expected' }).fill(rows.join('\n'));
  await panel.getByRole('region', { name: 'First wrong cell' }).getByRole('button').click();
  await panel.getByText('Computed from', { exact: true }).waitFor();
  await view.screenshot(getImagePath('key-map'));
}
